"""The requests of `correlated-diffusion`."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from service.models.correlated_diffusion.parameters import (
    MAX_NAMES,
    CorrelatedDiffusionParameters,
    Dynamics,
    Structure,
    Transform,
    Value,
)
from service.models.shared.positions import LossOptions
from service.models.shared.shocks import ShockOptions
from service.schemas.common import DEFAULT_HORIZONS, Horizons, PeriodsPerYear, Schema, Years
from service.schemas.requests import CalibrateRequest, EvaluateRequest, Given, SimulateRequest

MAX_SIMULATED_ROWS = 15_000_000
MAX_FORECASTS = 1_000_000
MAX_STEPS = 10_000
# By default a step of the scenarios is at most this share of the horizon, and of 1/κ.
_LONGEST_STEP = 1 / 24

Lag = Annotated[int, Field(ge=1, le=10_000)]
Size = Annotated[int, Field(ge=1, le=MAX_NAMES)]
Values = Annotated[list[Value], Field(min_length=1, max_length=MAX_NAMES)]


class CorrelatedDiffusionCalibrate(CalibrateRequest):
    """Estimates the drift, volatility and correlation of a panel's series."""

    dynamics: Dynamics = "mean_reverting"
    """The form of the drift."""
    structure: Structure | Literal["auto"] = "common"
    """Whether each name has its own volatility, its own correlation, or both. The drift is always
    shared. `auto` fits all four, and keeps the one with the lowest BIC."""
    transform: Transform = "none"
    """`log` models the logarithm of the values. The likelihood is that of the logarithms."""
    lag: Lag = 1
    """Fits changes over this many dates, which lessens the effect of noise in the values."""
    std_errors: Literal["hessian", "bhhh", "sandwich"] = "hessian"
    """`bhhh` is the paper's. `sandwich` also holds for shocks that are not normal, and is what a
    `lag` above 1 always gets."""
    bias_correction: bool = False
    """Removes the small-sample bias of the estimates, as measured by a parametric bootstrap."""
    bootstrap_replications: Annotated[int, Field(ge=0, le=100_000)] | None = None
    """The panels drawn for the bias, and for the p-value of zero drift; 0 draws none. By default
    499, and for the p-value only where χ² does not hold."""

    @property
    def applied_transform(self) -> Transform:
        return self.transform

    def simulated_values(self) -> int:
        return self.bootstrap_replications or 0

    @model_validator(mode="after")
    def _options_agree(self) -> Self:
        if self.lag > 1 and self.std_errors == "bhhh":
            raise ValueError(
                "bhhh standard errors do not allow for the overlap of a lag above 1; "
                "leave std_errors out"
            )
        if self.lag > 1 and self.structure == "auto":
            raise ValueError("a lag above 1 gives no BIC to choose by; name the structure")
        replications = self.bootstrap_replications
        if (
            replications is not None
            and replications < 19
            and (replications or self.bias_correction)
        ):
            raise ValueError("a bootstrap needs bootstrap_replications of at least 19")
        if replications and self.dynamics == "zero_drift" and not self.bias_correction:
            raise ValueError(
                "zero_drift has no drift to test, so bootstrap_replications applies only with "
                "bias_correction"
            )
        return self


class CorrelatedDiffusionUniform(Schema):
    """Starting values that are drawn, one for each name."""

    uniform: Annotated[list[Value], Field(min_length=2, max_length=2)]
    """The lowest and the highest value."""

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if self.uniform[0] > self.uniform[1]:
            raise ValueError("uniform takes the lower end first")
        return self


class _AtParameters(Schema):
    parameters: Given[CorrelatedDiffusionParameters]
    """The diffusion, or `{"job_id": ...}` for that of an earlier job."""
    dynamics: Dynamics | None = None
    """Follows from the parameters, and must agree with them if it is given."""
    structure: Structure | None = None
    """Follows from the parameters too."""
    transform: Transform | None = None
    """By default that of the parameters, else `none`. With `log`, data, starting values and the
    barrier are still given in the values' own units."""

    @property
    def applied_transform(self) -> Transform:
        return self.transform or self.parameters.transform or "none"

    def _check_positive(self, field: str, values: float | list[float] | None) -> None:
        lowest = min(values) if isinstance(values, list) else values
        if self.applied_transform == "log" and lowest is not None and lowest <= 0:
            raise ValueError(
                f"{field} holds {lowest:g}, which has no logarithm; with transform log, give "
                "the values themselves and not their logarithms"
            )

    @model_validator(mode="after")
    def _agrees_with_parameters(self) -> Self:
        for field in ("dynamics", "structure", "transform"):
            given, own = getattr(self, field), getattr(self.parameters, field)
            if None not in (given, own) and given != own:
                raise ValueError(f"{field} is {given}, but the parameters are for {own}")
        return self


class CorrelatedDiffusionEvaluate(LossOptions, _AtParameters, EvaluateRequest):
    """Forecasts each name, and with a barrier its default probability and the portfolio's loss."""

    start_values: Value | Values | None = None
    """Without data, today's value of every name, or of each in the order of `portfolio`, or
    else of the parameters' names. By default the long-run mean."""
    portfolio_size: Size | None = None
    """Without data, the number of names: by default that of `portfolio` or `start_values`, or 1."""
    lag: Lag = 1
    """With data, the number of dates that each change of the log-likelihood spans."""
    barrier: Value | None = None
    """A name defaults the moment that its value reaches this one."""
    barrier_side: Literal["below", "above"] = "below"
    """Where default lies: `below` for a credit quality, `above` for a spread."""
    horizon: Years = 1.0
    """The years ahead of the summary, the number of defaults and the loss."""
    horizons: Horizons = DEFAULT_HORIZONS
    """The years of tables `forecast` and `term_structure`."""
    steps: Annotated[int, Field(ge=1, le=MAX_STEPS)] | None = None
    """The steps of a scenario: by default 24, or 24 for each 1/κ years if that is more."""

    @property
    def held(self) -> list[str]:
        """The distinct names of a portfolio that is a list."""
        positions = self.portfolio if isinstance(self.portfolio, list) else ()
        return list(dict.fromkeys(position.name for position in positions))

    @property
    def names(self) -> int:
        """How many names the request itself describes."""
        return self._sizes()[0] if self._sizes() else 1

    @property
    def applied_steps(self) -> int:
        reversions = (self.parameters.reversion_speed or 0) * self.horizon
        return self.steps or min(math.ceil(max(reversions, 1) / _LONGEST_STEP), MAX_STEPS)

    def simulated_values(self) -> int:
        if self.barrier is None:
            return 0
        draws = self.names * self.applied_steps
        return draws * self.applied_scenarios(draws)

    def check_names(self, names: int) -> None:
        """Refuses more names than the correlation or the tables can take."""
        self.parameters.check_names(names)
        if names * len(self.horizons) > MAX_FORECASTS:
            raise ValueError(
                f"{names:,} names by {len(self.horizons)} horizons is more than "
                f"{MAX_FORECASTS:,} forecasts; give fewer horizons"
            )

    def check_book(self, names: list[str]) -> None:
        """Refuses the names of a table of positions as those of a list would be."""
        if len(set(names)) < len(names):
            raise ValueError("one name is spelt in two ways; spell it as the data does")
        if set(self._sizes()) - {len(names)}:
            raise ValueError(f"start_values and portfolio_size must be for {len(names):,} names")
        self.check_names(len(names))

    def _sizes(self) -> list[int]:
        named = self.held if self.portfolio else self.parameters.names
        lists = [given for given in (named or None, self.start_values) if isinstance(given, list)]
        return [*map(len, lists), *filter(None, [self.portfolio_size])]

    @model_validator(mode="after")
    def _options_agree(self) -> Self:
        if self.data is not None and (self.start_values, self.portfolio_size) != (None, None):
            raise ValueError(
                "data gives the names and their values; leave out start_values and portfolio_size"
            )
        if self.data is None and self.lag > 1:
            raise ValueError("lag applies to data; give data, or leave it out")
        if self.barrier is None and (
            self.portfolio or self.scenarios or self.steps or self.barrier_side == "above"
        ):
            raise ValueError("portfolio, scenarios, steps and barrier_side need a barrier")
        reverts = self.parameters.dynamics == "mean_reverting"
        if self.data is None and self.start_values is None and not reverts:
            raise ValueError("give data or start_values: there is no long-run mean to start from")
        if len(set(self._sizes())) > 1:
            raise ValueError(
                "start_values, portfolio_size, and portfolio or else the parameters disagree on "
                "the number of names"
            )
        if (own := set(self.parameters.names)) and (unknown := set(self.held) - own):
            raise ValueError(f"portfolio lists {min(unknown)!r}, which has no parameters")
        self._check_positive("start_values", self.start_values)
        self._check_positive("barrier", self.barrier)
        self.check_names(self.names)
        return self


class CorrelatedDiffusionSimulate(ShockOptions, _AtParameters, SimulateRequest):
    """Draws a panel by the exact transition."""

    portfolio_size: Size | None = None
    """The number of names: by default that of the parameters or of `start_values`, or 10."""
    start_values: Value | Values | CorrelatedDiffusionUniform | None = None
    """One value for all names, one for each, or a range to draw them from. By default x starts at
    the long-run mean, or at 0 without one."""
    steps: Annotated[int, Field(ge=1, le=1_000_000)] = 100
    """The number of steps. Each name has one value more."""
    periods_per_year: PeriodsPerYear = 12
    """The number of steps in a year."""

    @property
    def names(self) -> int:
        listed = len(self.start_values) if isinstance(self.start_values, list) else None
        return self.portfolio_size or len(self.parameters.names) or listed or 10

    def simulated_values(self) -> int:
        return self.names * self.steps

    def calibration_defaults(self) -> dict[str, Any]:
        return {
            "dynamics": self.parameters.dynamics,
            "structure": self.parameters.structure,
            "transform": self.applied_transform,
        }

    @model_validator(mode="after")
    def _options_agree(self) -> Self:
        starts, own = self.start_values, len(self.parameters.names)
        if own and own != self.names:
            raise ValueError(f"the parameters are those of {own:,} names; leave out portfolio_size")
        if isinstance(starts, list) and len(starts) != self.names:
            raise ValueError(
                f"start_values lists {len(starts):,} values, but portfolio_size is {self.names:,}"
            )
        if self.names * (self.steps + 1) > MAX_SIMULATED_ROWS:
            raise ValueError(
                f"{self.names:,} names over {self.steps:,} steps is more than "
                f"{MAX_SIMULATED_ROWS:,} rows; lower portfolio_size or steps"
            )
        ends = starts.uniform if isinstance(starts, CorrelatedDiffusionUniform) else starts
        self._check_positive("start_values", ends)
        self.parameters.check_names(self.names)
        return self
