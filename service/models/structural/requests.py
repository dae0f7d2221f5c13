"""The requests of `structural`."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from service.models.shared.firms import BorrowingOptions, DebtOptions, Drift, Money, Rate
from service.models.shared.shocks import ShockOptions
from service.models.structural.parameters import (
    StructuralParameters,
    StructuralTimeVariation,
)
from service.schemas.common import DEFAULT_HORIZONS, Horizons, PeriodsPerYear, Schema, Share
from service.schemas.requests import CalibrateRequest, EvaluateRequest, Given, SimulateRequest

DEFAULT_MATURITY = 1.0
LEAST_MATURITY = 1e-6
MAX_MATURITY = 100.0
Maturity = Annotated[float, Field(ge=LEAST_MATURITY, le=MAX_MATURITY)]


def _long_enough(horizons: list[float]) -> list[float]:
    if min(horizons) < LEAST_MATURITY:
        raise ValueError(f"each must be at least {LEAST_MATURITY:g} years")
    return horizons


class _Terms(Schema):
    maturity: Maturity | None = None
    """Years until the debt is due, in place of a column. With neither, a year."""
    fixed_maturity: bool = False
    """Counts `maturity` down from the first date. Otherwise it is the same on every date."""
    payout: Annotated[Rate, Field(ge=0)] = 0.0
    """The share of the assets that is paid out a year."""
    barrier_ratio: Share = 0.0
    """The assets at which the firm defaults at once, as a share of debt. 0 is Merton's model."""
    condition_on_survival: bool = False
    """Takes the firm as one chosen for not having touched the barrier during the sample."""

    @property
    def applied_maturity(self) -> float:
        """The maturity, where no column gives it."""
        return self.maturity or DEFAULT_MATURITY

    @model_validator(mode="after")
    def _survival_needs_a_barrier(self) -> Self:
        if self.condition_on_survival and not self.barrier_ratio:
            raise ValueError("condition_on_survival needs a barrier_ratio above 0")
        return self

    def _require_one_value(
        self, asset_value: float | None, equity: float | None, debt: float
    ) -> None:
        if (asset_value is None) == (equity is None):
            raise ValueError("give either asset_value or equity, which implies it")
        if asset_value is not None and asset_value <= self.barrier_ratio * debt * (1 + 1e-12):
            raise ValueError(
                f"asset_value must be above the barrier, {self.barrier_ratio * debt:g}; "
                "this firm has defaulted already"
            )


class _Assessment(DebtOptions, _Terms):
    debt: Money | None = None
    """The debt's face value, in the money of the equity, in place of a column."""
    rate: Rate | None = None
    """The risk-free rate, a continuously compounded decimal, in place of a column."""
    horizons: Annotated[Horizons, AfterValidator(_long_enough)] = DEFAULT_HORIZONS
    """The maturities of table `term_structure`, in years from the last date."""

    @model_validator(mode="after")
    def _debt_options_need_a_column(self) -> Self:
        if self.debt is not None and self.smooth_debt:
            raise ValueError("smooth_debt applies to a column, but debt is a number")
        return self


class StructuralCalibrate(_Assessment, CalibrateRequest):
    """Estimates the drift and the volatility of a firm's assets from its equity."""

    method: Literal["mle", "kmv", "two_equation", "em", "filter"] = "mle"
    """The estimator. `em` and `filter` allow for noise in the equity prices."""
    drift: Drift | None = None
    """Fixes the drift. Without it `two_equation` assumes the last rate less the payout, and the
    other methods estimate it."""
    time_variation: StructuralTimeVariation | None = None
    """Lets drift or volatility vary in time, with `mle`, `em` and `filter`."""

    @model_validator(mode="after")
    def _options_suit_the_method(self) -> Self:
        if self.drift is not None and self.time_variation and self.time_variation.drift:
            raise ValueError("drift fixes what time_variation.drift estimates; remove one")
        for name, given, methods in (
            ("condition_on_survival", self.condition_on_survival, ("mle", "filter")),
            ("time_variation", self.time_variation is not None, ("mle", "em", "filter")),
        ):
            if given and self.method not in methods:
                raise ValueError(
                    f"{name} does not apply to method {self.method}; "
                    f"remove it, or use {' or '.join(methods)}"
                )
        return self


class StructuralEvaluate(_Assessment, EvaluateRequest):
    """Values a firm at given parameters, from its history or from today's equity or assets."""

    parameters: Given[StructuralParameters]
    """The parameters, or the job that estimated them."""
    asset_value: Money | None = None
    """Today's assets, in place of `data`. It needs `debt` and `rate` as numbers."""
    equity: Money | None = None
    """Today's equity, in place of `asset_value`. With neither and no `data`, a named calibration
    brings its last equity, debt and rate."""
    equity_std: Share = 0.0
    """The standard deviation of the log of the model's price around `equity`, if that is noisy."""

    default_maturity: Maturity | None = None
    """The maturity if neither `maturity` nor a column gives one. A named calibration that had a
    column of maturities brings its last."""

    @property
    def applied_maturity(self) -> float:
        return self.maturity or self.default_maturity or DEFAULT_MATURITY

    @model_validator(mode="after")
    def _has_one_source_of_assets(self) -> Self:
        if self.equity_std and self.equity is None:
            raise ValueError("equity_std applies only with equity")
        if self.data is not None:
            if self.asset_value or self.equity:
                name = "asset_value" if self.asset_value else "equity"
                raise ValueError(f"give data or {name}, not both; data implies the assets")
        elif not (self.asset_value or self.equity) or self.debt is None or self.rate is None:
            raise ValueError(
                "give data, or else all of asset_value, debt and rate; "
                "equity may stand for asset_value"
            )
        elif self.condition_on_survival:
            raise ValueError("condition_on_survival applies only with data")
        else:
            self._require_one_value(self.asset_value, self.equity, self.debt)
        return self


class StructuralSimulate(ShockOptions, BorrowingOptions, _Terms, SimulateRequest):
    """Draws a firm's assets, and its equity with noise."""

    parameters: Given[StructuralParameters]
    """The parameters, or the job that estimated them."""
    asset_value: Money | None = None
    """The assets at time 0."""
    equity: Money | None = None
    """The model's price of equity at time 0, in place of `asset_value`."""
    debt: Money
    """The debt's face value at time 0."""
    rate: Rate
    """The risk-free rate, a continuously compounded decimal."""
    steps: Annotated[int, Field(ge=1, le=1_000_000)] = 252
    """The number of steps. The data has one row more."""
    periods_per_year: PeriodsPerYear = 252
    """The number of steps in a year."""

    @model_validator(mode="after")
    def _starts_solvent_and_ends_before_maturity(self) -> Self:
        self._require_one_value(self.asset_value, self.equity, self.debt)
        years, maturity = self.steps / self.periods_per_year, self.applied_maturity
        if self.fixed_maturity and maturity - years < LEAST_MATURITY:
            raise ValueError(
                f"with fixed_maturity, the steps ({years:g} years) must end before maturity "
                f"({maturity:g}), when equity may be worth 0 and has no logarithm"
            )
        return self

    def simulated_values(self) -> int:
        return 3 * self.steps

    def calibration_defaults(self) -> dict[str, Any]:
        return self.model_dump(include={"payout", "barrier_ratio", "condition_on_survival"})
