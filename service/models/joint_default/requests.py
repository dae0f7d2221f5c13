"""The requests of `joint-default`."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from service.models.joint_default.parameters import (
    Dynamics,
    JointDefaultParameters,
)
from service.models.shared.firms import BorrowingOptions, DebtOptions, Drift, Rate
from service.models.shared.positions import LossOptions
from service.models.shared.shocks import ShockOptions
from service.schemas.common import Horizons, PeriodsPerYear, Schema, Starts, Years
from service.schemas.requests import CalibrateRequest, EvaluateRequest, Given, SimulateRequest

DEFAULT_STARTS = 8
_MAX_ROWS = 2_000_000
# A scenario, or a whole path, is drawn without a look at the cancel flag.
_MAX_JUMP_VALUES = 20_000_000


class _Forecasting(DebtOptions):
    rate: Rate | None = None
    """The risk-free rate, as a decimal, in place of those in the data or the parameters."""
    horizon: Years = 1.0
    """A firm defaults if its assets this many years on are below debt × exp(rate × horizon)."""
    horizons: Horizons | None = None
    """Adds table `term_structure`, with a row for each of these years."""


class JointDefaultCalibrate(_Forecasting, CalibrateRequest):
    """Estimates the firms' assets and their common shock from equity and debt."""

    dynamics: Dynamics = "shot_noise"
    """`shot_noise` has a common shock that decays. The baselines are `gbm`, with independent firms,
    and `correlated_gbm`."""
    drift: Drift | None = None
    """Fixes every firm's drift, which a few years of data say little of."""
    method: Literal["joint", "per_firm", "simulated"] | None = None
    """For `shot_noise`. `joint`, the default, fits all firms together at their Duan volatilities.
    `per_firm` maximises each firm's exact likelihood alone. `simulated` is the paper's."""
    initial_shock: Literal["stationary", "estimated"] | None = None
    """For `shot_noise`: whether the first shock levels have their stationary law, or are fitted as
    in the paper. By default they are fitted only by the method `simulated`."""
    starts: Starts | None = None
    """For `shot_noise`: the number of starting points, 8 by default."""

    @property
    def estimator(self) -> str:
        return (self.method or "joint") if self.dynamics == "shot_noise" else "mle"

    @property
    def fits_initial_shock(self) -> bool:
        if self.initial_shock is None:
            return self.method == "simulated"
        return self.initial_shock == "estimated"

    @model_validator(mode="after")
    def _options_agree(self) -> Self:
        for option in ("method", "initial_shock", "starts"):
            if self.dynamics != "shot_noise" and getattr(self, option) is not None:
                raise ValueError(f"{option} applies to shot_noise, not {self.dynamics}; remove it")
        return self


class _AtParameters(Schema):
    parameters: Given[JointDefaultParameters]
    """The firms, or `{"job_id": ...}` for those of an earlier job."""
    dynamics: Dynamics | None = None
    """Follows from the parameters. If it is given, parameters of another kind are refused."""
    jump_rate: Annotated[float, Field(ge=1e-6, le=1e4)] | None = None
    """The paper's ρ. With it, shocks are true Poisson jumps of exponential size, this many a year,
    in place of their Gaussian approximation. Means and covariances stay the same."""

    @model_validator(mode="after")
    def _parameters_fit(self) -> Self:
        actual = self.parameters.dynamics
        # A shock variance of 0 is a valid limit of shot noise.
        if self.dynamics not in (None, actual) and (self.dynamics, actual) != ("shot_noise", "gbm"):
            raise ValueError(f"dynamics is {self.dynamics}, but the parameters are of {actual}")
        if self.jump_rate is not None and not self.parameters.has_shocks:
            raise ValueError("jump_rate needs a firm whose shock_variance is above 0")
        return self

    def _require_state(self, advice: str) -> None:
        lacking = [firm.name for firm in self.parameters.firms if firm.asset_value is None]
        if len(self.parameters.firms) - len(lacking) < 2:
            raise ValueError(
                f"at least two firms need asset_value and debt, and {lacking[0]} has none; {advice}"
            )

    def _require_few_jumps(self, years: float) -> None:
        if (self.jump_rate or 0) * years * len(self.parameters.firms) > _MAX_JUMP_VALUES:
            raise ValueError(
                f"jump_rate × years × firms may be at most {_MAX_JUMP_VALUES:,}; lower jump_rate, "
                "or remove it, since so many jumps are as good as Gaussian"
            )


class JointDefaultEvaluate(LossOptions, _Forecasting, _AtParameters, EvaluateRequest):
    """The chance that each firm, each pair and each number of firms defaults, and the loss."""

    method: Literal["integration", "simulation"] | None = None
    """How probabilities are computed: by integration, unless there is a `jump_rate`."""

    @property
    def held(self) -> list[str]:
        """The names of a portfolio that is a list."""
        return [held.name for held in self.portfolio] if isinstance(self.portfolio, list) else []

    @property
    def simulates(self) -> bool:
        return self.method == "simulation" or self.jump_rate is not None

    @property
    def scenario_count(self) -> int:
        jumps = (self.jump_rate or 0) * self.horizon
        return self.applied_scenarios(len(self.parameters.firms) * (1 + jumps))

    def simulated_values(self) -> int:
        horizons = [self.horizon] if self.simulates or self.portfolio else []
        horizons += (self.horizons or []) if self.simulates else []
        per_firm = sum(1 + (self.jump_rate or 0) * horizon for horizon in horizons)
        return int(self.scenario_count * len(self.parameters.firms) * per_firm)

    @model_validator(mode="after")
    def _options_agree(self) -> Self:
        if self.data is None:
            self._require_state("give them, or give data")
            if self.smooth_debt:
                raise ValueError("smooth_debt applies to data; give data, or omit it")
        if self.method == "integration" and self.jump_rate is not None:
            raise ValueError("true jumps can only be simulated; remove method or jump_rate")
        if self.scenarios is not None and not (self.simulates or self.portfolio):
            raise ValueError(
                'probabilities are integrated; remove scenarios, or set method to "simulation"'
            )
        self._require_few_jumps(max([self.horizon, *(self.horizons or ())]))
        return self

    @model_validator(mode="after")
    def _portfolio_is_of_these_firms(self) -> Self:
        firms = {firm.name: firm for firm in self.parameters.firms}
        for name in self.held:
            if name not in firms:
                raise ValueError(f"portfolio names {name!r}, which is not among firms")
            if self.data is None and firms[name].asset_value is None:
                raise ValueError(f"portfolio names {name!r}, which has no asset_value")
        return self


class JointDefaultSimulate(BorrowingOptions, ShockOptions, _AtParameters, SimulateRequest):
    """Draws the firms' assets and equity, from the state in the parameters."""

    steps: Annotated[int, Field(ge=1, le=500_000)] = 120
    """The number of steps. Each firm has one row more."""
    periods_per_year: PeriodsPerYear = 12
    """The number of steps in a year."""
    rate: Rate | None = None
    """The rate at which debt grows, in place of that of the parameters; 0 without either."""

    def simulated_values(self) -> int:
        per_step = 2 + (self.jump_rate or 0) / self.periods_per_year
        return int(self.steps * len(self.parameters.firms) * per_step)

    def calibration_defaults(self) -> dict[str, Any]:
        return {"dynamics": self.dynamics or self.parameters.dynamics}

    @model_validator(mode="after")
    def _can_start(self) -> Self:
        self._require_state("give them")
        if self.shocks and self.jump_rate is not None:
            raise ValueError("shocks and jump_rate are two laws of the same shocks; give one")
        self._require_few_jumps(self.steps / self.periods_per_year)
        if self.steps * len(self.parameters.firms) > _MAX_ROWS:
            raise ValueError(f"steps × firms may be at most {_MAX_ROWS:,}; lower steps")
        return self
