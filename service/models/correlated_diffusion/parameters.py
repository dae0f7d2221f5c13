"""The parameters of `correlated-diffusion`."""

from functools import cache
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, TypeAdapter, WrapValidator, model_validator

from service.schemas.common import Name, Schema

# Fourth powers of such values, summed over any panel, are still finite.
MAX_VALUE = 1e30
MIN_VOLATILITY = 1e-30
MAX_SPEED = 1e8
MAX_NAMES = 100_000
MAX_OWN_CORRELATION = 0.999

Dynamics = Literal["zero_drift", "constant_drift", "mean_reverting"]
Structure = Literal["common", "own_volatility", "own_correlation", "own_both"]
STRUCTURES: tuple[Structure, ...] = get_args(Structure)
Transform = Literal["none", "log"]
Value = Annotated[float, Field(ge=-MAX_VALUE, le=MAX_VALUE)]
Volatility = Annotated[float, Field(ge=MIN_VOLATILITY, le=MAX_VALUE)]
Correlation = Annotated[float, Field(ge=-1, le=1)]


def _shared_or_own(kind: Any) -> WrapValidator:
    """Checks a value as the one form that it has, so that an error does not speak of the other."""
    own = Annotated[dict[Name, kind], Field(min_length=1, max_length=MAX_NAMES)]
    adapter = cache(lambda by_name: TypeAdapter(own if by_name else kind))
    return WrapValidator(lambda value, _: adapter(isinstance(value, dict)).validate_python(value))


class CorrelatedDiffusionParameters(Schema):
    """dx = κ(μ − x) dt + σ dz for every name, where two names' dz have the correlation √(ρᵢρⱼ).

    Without κ and μ the drift is constant, and without `drift` too it is zero.
    """

    reversion_speed: Annotated[float, Field(ge=0, le=MAX_SPEED)] | None = None
    """κ, per year. A gap to the long-run mean halves in ln 2 / κ years."""
    long_run_mean: Value | None = None
    """μ, the level that every series returns to."""
    drift: Value | None = None
    """The constant drift per year, in place of κ and μ."""
    volatility: Annotated[Volatility | dict[Name, Volatility], _shared_or_own(Volatility)]
    """σ, per square root of a year: one for all names, or each name's own."""
    correlation: Annotated[Correlation | dict[Name, Correlation], _shared_or_own(Correlation)]
    """ρ: one for all names, or each name's own. If n names share both σ and ρ, it can be as low as
    −1/(n − 1). Otherwise it is from 0 to 0.999."""
    transform: Transform | None = None
    """`log` if x is the logarithm of the values. A calibration records its own here."""

    @property
    def dynamics(self) -> Dynamics:
        if self.reversion_speed:
            return "mean_reverting"
        return "zero_drift" if self.drift is None else "constant_drift"

    @property
    def structure(self) -> Structure:
        return STRUCTURES[
            isinstance(self.volatility, dict) + 2 * isinstance(self.correlation, dict)
        ]

    @property
    def names(self) -> list[str]:
        """Those that have parameters of their own."""
        own = (given for given in (self.volatility, self.correlation) if isinstance(given, dict))
        return list(next(own, ()))

    def check_names(self, names: int) -> None:
        """Refuses a correlation that this many names cannot all have."""
        if not isinstance(self.correlation, dict) and 1 + (names - 1) * self.correlation < -1e-12:
            raise ValueError(
                f"parameters.correlation is {self.correlation:g}, but among {names:,} names it "
                f"can be no lower than -1/(n - 1) = {-1 / (names - 1):.6g}; raise it, or take "
                "fewer names"
            )

    @model_validator(mode="after")
    def _has_one_drift(self) -> Self:
        if self.reversion_speed and self.drift is not None:
            raise ValueError("give either drift, or reversion_speed and long_run_mean")
        if self.reversion_speed and self.long_run_mean is None:
            raise ValueError("reversion_speed needs long_run_mean")
        if self.reversion_speed is None and self.long_run_mean is not None:
            raise ValueError("long_run_mean needs reversion_speed")
        return self

    @model_validator(mode="after")
    def _own_parameters_agree(self) -> Self:
        rho = self.correlation
        if isinstance(rho, dict) and (odd := rho.keys() ^ set(self.names)):
            raise ValueError(f"give {min(odd)!r} both a volatility and a correlation")
        values = rho.values() if isinstance(rho, dict) else [rho]
        if self.names and not all(0 <= value <= MAX_OWN_CORRELATION for value in values):
            raise ValueError(
                f"where names have their own parameters, a correlation is from 0 to "
                f"{MAX_OWN_CORRELATION}"
            )
        return self
