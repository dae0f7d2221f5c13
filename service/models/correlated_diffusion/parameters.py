"""The parameters of `correlated-diffusion`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from service.schemas.common import Schema

# Fourth powers of such values, summed over any panel, are still finite.
MAX_VALUE = 1e30
MIN_VOLATILITY = 1e-30
MAX_SPEED = 1e8

Dynamics = Literal["zero_drift", "constant_drift", "mean_reverting"]
Transform = Literal["none", "log"]
Value = Annotated[float, Field(ge=-MAX_VALUE, le=MAX_VALUE)]


class CorrelatedDiffusionParameters(Schema):
    """dx = κ(μ − x) dt + σ dz for every name, with one correlation between any two names' dz.

    Without κ and μ the drift is constant, and without `drift` too it is zero.
    """

    reversion_speed: Annotated[float, Field(ge=0, le=MAX_SPEED)] | None = None
    """κ, per year. A gap to the long-run mean halves in ln 2 / κ years."""
    long_run_mean: Value | None = None
    """μ, the level that every series returns to."""
    drift: Value | None = None
    """The constant drift per year, in place of κ and μ."""
    volatility: Annotated[float, Field(ge=MIN_VOLATILITY, le=MAX_VALUE)]
    """σ, per square root of a year."""
    correlation: Annotated[float, Field(ge=-1, le=1)]
    """ρ. Among n names it can be no lower than −1/(n − 1)."""
    transform: Transform | None = None
    """`log` if x is the logarithm of the values. A calibration records its own here."""

    @property
    def dynamics(self) -> Dynamics:
        if self.reversion_speed:
            return "mean_reverting"
        return "zero_drift" if self.drift is None else "constant_drift"

    def check_names(self, names: int) -> None:
        """Refuses a correlation that this many names cannot all have."""
        if 1 + (names - 1) * self.correlation < -1e-12:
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
