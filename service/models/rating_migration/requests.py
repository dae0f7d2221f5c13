"""The requests of `rating-migration`."""

import datetime as dt
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from service.models.counting_process.options import (
    Observed,
    RegimeOptions,
    check_moves,
    fastest,
    refuse_changed,
)
from service.models.rating_migration.bonds import (
    RatingMigrationBond,
    per_rating,
    rating_place,
)
from service.models.rating_migration.parameters import (
    PeriodYears,
    RatingMigrationParameters,
    RatingMigrationToday,
    Ratings,
    Symbol,
)
from service.models.rating_migration.symbols import SCALES, Scale
from service.models.shared.clustering import Clustering
from service.models.shared.covariates import CovariateOptions
from service.models.shared.positions import LoanOptions, list_or_table
from service.models.shared.regimes import Belief, UnseenRegimes
from service.models.shared.scenarios import ScenarioOptions
from service.schemas.common import DEFAULT_HORIZONS, Horizons, Years
from service.schemas.data import Data
from service.schemas.requests import CalibrateRequest, EvaluateRequest, Given, SimulateRequest

MAX_ISSUERS = 1_000_000


Observation = Literal["actions", "snapshots"]
_Bonds = Annotated[list[RatingMigrationBond] | Data, list_or_table(RatingMigrationBond, 10_000)]


class Reading(ScenarioOptions, Observed):
    """How the data is read, and how far ahead the results look."""

    if TYPE_CHECKING:
        data: Data | None

    observation: Observation | None = None
    """`actions` takes each row's date as that of the change. `snapshots` takes the rating to have
    changed at some time since the issuer's row before. By default `actions`, but for counts and
    for dates across the top."""
    period_years: PeriodYears | None = None
    """The length of the period of counts: by default the step of their dates, or a year. For
    histories, the period over which the hidden state holds: by default the snapshots' step, or a
    month for actions with a cycle or covariates."""
    pool_agencies: bool = False
    """Makes each name and agency, or rating type, a history of its own, where there are several."""
    skip_unknown: bool = False
    """Leaves out, with a warning, the rows whose symbol is unknown. By default they are refused."""
    horizon: Years = 1.0
    """The years ahead of the default probability, and in `evaluate` of the loss."""
    horizons: Horizons = DEFAULT_HORIZONS
    """The years of tables `transition_matrix` and `term_structure`."""

    @property
    def holding_years(self) -> float | None:
        """The period over which the parameters hold the hidden state, if they are given."""
        return None


class RatingMigrationCalibrate(CovariateOptions, Reading, RegimeOptions, CalibrateRequest):
    """Estimates the credit cycle and its migration rates from rating histories or counts."""

    scale: Literal["letter", "notch"] | Ratings = "letter"
    """The ratings that are told apart: 8 letters, 22 notches, or a list from best to default."""
    structure: Literal["scaled", "free"] = "scaled"
    """`scaled` is one generator, with a downgrade and an upgrade multiplier for each regime.
    `free` gives each regime a generator of its own."""
    dynamics: Literal["regimes", "cycle"] = "regimes"
    """`cycle` takes a continuous hidden factor in place of regimes."""

    def applied_scale(self) -> Scale:
        """The scale on which the data is read."""
        return Scale(SCALES[self.scale] if isinstance(self.scale, str) else self.scale)

    def applied_covariates(self) -> tuple[list[str], int]:
        """The covariates' headers, and their lag."""
        return self.covariates, self.covariate_lag

    @model_validator(mode="after")
    def _options_apply(self) -> Self:
        if self.dynamics == "cycle":
            unused = ["structure", "initial", "min_regime_duration"]
            refuse_changed(
                self, unused + ["regimes"] * (self.regimes > 1), "a cycle has no regimes"
            )
        if not self.covariates:
            refuse_changed(self, ["covariate_lag", "macro_scenarios"], "there are no covariates")
        held = self.dynamics == "cycle" or self.covariates or self.period_years
        if self.timing == "exact" and (held or self.observation == "snapshots"):
            raise ValueError("remove timing: here the hidden state holds over each period")
        return self


class _Given(Belief):
    """Parameters, and where their hidden state and their covariates are today."""

    parameters: Given[RatingMigrationParameters]
    """The model, or `{"job_id": ...}` for that of an earlier job."""
    today: RatingMigrationToday | None = None
    """Where the cycle and the covariates are. A named calibration brings its own, and data gives
    them instead. By default they are at their long-run laws."""

    @model_validator(mode="after")
    def _today_fits(self) -> Self:
        has_data = getattr(self, "data", None) is not None
        self.check_belief(self.parameters.switching, has_data=has_data)
        if has_data:
            refuse_changed(self, ["today"], "the data says where the cycle is")
        count = self.parameters.covariate_lag + 1
        for header, values in self.today.covariates.items() if self.today else ():
            if header not in self.parameters.coefficients or len(values) != count:
                raise ValueError(
                    f"today.covariates needs {count} values for a covariate of the parameters, "
                    f"and has {len(values)} for {header!r}"
                )
        return self


class RatingMigrationEvaluate(UnseenRegimes, LoanOptions, Reading, _Given, EvaluateRequest):
    """Migration matrices, default probabilities, bond values, and a book's risk and provision."""

    bonds: _Bonds | None = None
    """The bonds to value, as a list or a table. Together they are the portfolio of table `loss`."""
    rate: Annotated[float, Field(ge=-0.5, le=1)] = 0.0
    """The riskless rate that discounts `bonds`, continuously compounded."""

    def applied_scale(self) -> Scale:
        """The scale on which the data and the bonds are read."""
        return Scale(self.parameters.ratings)

    def applied_covariates(self) -> tuple[list[str], int]:
        """The covariates' headers, and their lag."""
        return list(self.parameters.coefficients), self.parameters.covariate_lag

    @property
    def holding_years(self) -> float | None:
        return self.parameters.holding_years

    def draws(self, positions: int) -> float:
        """The random values of a scenario that follows every rating of so many positions."""
        periods = 1 / self.holding_years if self.bonds and self.holding_years else 0
        return positions * (1 + (_pace(self.parameters) + periods) * self.horizon)

    def simulated_values(self) -> int:
        held = self.bonds or self.portfolio
        draws = self.draws(len(held) if isinstance(held, list) else 0)
        return int(self.applied_scenarios(draws) * draws)

    @model_validator(mode="after")
    def _options_apply(self) -> Self:
        self.check_unseen(self.parameters.switching)
        if self.data is None:
            reading = ["until", "pool_agencies", "skip_unknown", "observation", "period_years"]
            refuse_changed(self, reading, "there is no data")
            listed = self.portfolio if isinstance(self.portfolio, list) else []
            if any(loan.rating is None and loan.stage != 3 for loan in listed):
                raise ValueError(
                    "a position with no rating takes its name's from data; give data, or bonds, "
                    "or each position's rating"
                )
        if self.bonds:
            refuse_changed(self, ["portfolio"], "the bonds are the portfolio")
        if self.bonds or self.portfolio:
            check_moves(_pace(self.parameters), self.horizon, "horizon")
        return self

    @model_validator(mode="after")
    def _bonds_fit_the_scale(self) -> Self:
        scale = self.applied_scale()
        places: dict[str | None, int] = {}
        for index, bond in enumerate(self.bonds if isinstance(self.bonds, list) else ()):
            place = rating_place(bond.rating, scale, f"bonds.{index}")
            per_rating(bond.coupon, scale, f"bonds.{index}.coupon")
            per_rating(bond.principal, scale, f"bonds.{index}.principal")
            if bond.name is not None and places.setdefault(bond.name, place) != place:
                raise ValueError(
                    f"the bonds of {bond.name!r} have different ratings, but an issuer has one"
                )
        return self


class RatingMigrationSimulate(Clustering, _Given, SimulateRequest):
    """Draws issuers' rating histories, and the hidden state behind them."""

    years: Annotated[float, Field(ge=0.01, le=1_000)] = 30
    """The length of the histories, to the nearest day."""
    start_date: Annotated[dt.date, Field(le=dt.date(5000, 1, 1))] = dt.date(1990, 1, 1)
    """The first date."""
    portfolio_size: Annotated[int, Field(ge=1, le=MAX_ISSUERS)] = 200
    """The number of issuers at the start."""
    start_ratings: Annotated[list[Symbol], Field(min_length=1, max_length=10_000)] | None = None
    """The first ratings, dealt to the issuers in turn; by default all but default."""
    entry_rate: Annotated[float, Field(ge=0, le=MAX_ISSUERS)] = 0.0
    """The mean number of new issuers in a year."""
    withdrawal_rate: Annotated[float, Field(ge=0, le=100)] = 0.0
    """The rate per year at which an issuer's rating is withdrawn."""
    observation: Observation = "actions"
    """`snapshots` records the ratings only on the first date and at each period's end."""
    period_years: Annotated[float, Field(ge=1 / 53, le=100)] = 1.0
    """The years between snapshots."""

    def simulated_values(self) -> int:
        issuers = self.portfolio_size + self.entry_rate * self.years
        pace = fastest(self.parameters.switching) + (self.asset_correlation > 0)
        pace += (self.observation == "snapshots") / self.period_years
        if held := self.parameters.holding_years:
            pace += 1 / held
        return int(issuers * (2 + pace * self.years))

    def calibration_defaults(self) -> dict[str, Any]:
        parameters, snapshots = self.parameters, self.observation == "snapshots"
        defaults: dict[str, Any] = {"scale": parameters.ratings}
        if parameters.loadings:
            defaults["dynamics"] = "cycle"
        else:
            defaults["regimes"] = len(parameters.switching)
            defaults["structure"] = "scaled" if _is_scaled(parameters) else "free"
        if parameters.coefficients:
            defaults["covariates"] = list(parameters.coefficients)
        if snapshots:
            defaults["observation"] = "snapshots"
        elif parameters.period_years:
            defaults["period_years"] = parameters.period_years
        return defaults

    @model_validator(mode="after")
    def _can_be_drawn(self) -> Self:
        check_moves(_pace(self.parameters), self.years, "years")
        check_moves(1 / (self.parameters.holding_years or np.inf), self.years, "years")
        if self.observation == "actions":
            refuse_changed(self, ["period_years"], "it is the step of snapshots")
        elif self.period_years > self.years:
            raise ValueError("period_years may be at most years, or there is only one snapshot")
        if self.entry_rate * self.years > MAX_ISSUERS:
            raise ValueError(f"entry_rate times years may be at most {MAX_ISSUERS:,}")
        scale = Scale(self.parameters.ratings)
        for symbol in self.start_ratings or ():
            rating_place(symbol, scale, "start_ratings")
        return self


def _pace(parameters: RatingMigrationParameters) -> float:
    """The highest rate at which the pair of regime and rating moves."""
    return fastest(parameters.switching) + fastest(*parameters.generators)


def _is_scaled(parameters: RatingMigrationParameters) -> bool:
    """Whether each regime's downgrades, and its upgrades, are a multiple of the first regime's."""
    generators = np.array(parameters.generators)
    for rates in (np.triu(generators, 1), np.tril(generators, -1)):
        totals = rates.sum(axis=(1, 2), keepdims=True)
        if not np.allclose(rates * totals[0], rates[0] * totals, rtol=1e-6, atol=0):
            return False
    return True
