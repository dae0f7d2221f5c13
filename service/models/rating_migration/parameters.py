"""The parameters of `rating-migration`."""

import datetime as dt
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from service.models.counting_process.options import MAX_FITTED_REGIMES, Timing
from service.models.rating_migration.symbols import fold
from service.models.shared.covariates import MAX_COVARIATES
from service.models.shared.regimes import Initial, Switching, check_generator, check_per_regime
from service.models.shared.scenarios import CovariateRange
from service.schemas.common import Name, Schema
from service.tables.core.columns import show

MAX_RATINGS = 30
MAX_LOADING = 5


def _distinct(ratings: list[str]) -> list[str]:
    if len({fold(rating) for rating in ratings} - {""}) < len(ratings):
        raise ValueError("the ratings must differ, in more than letter case or spaces")
    return ratings


def _as_text(value: object) -> object:
    return show(value) if type(value) in (int, float) and abs(value) < 1e15 else value  # type: ignore[arg-type]


# A rating. A grade that is a number stands for its digits, as it does in the data.
Symbol = Annotated[Name, BeforeValidator(_as_text, json_schema_input_type=Name | float)]
PeriodYears = Annotated[float, Field(ge=1 / 366, le=100)]
_PER_RATING = Field(min_length=2, max_length=MAX_RATINGS)
_PER_COVARIATE = Field(max_length=MAX_COVARIATES)
Ratings = Annotated[list[Symbol], _PER_RATING, AfterValidator(_distinct)]
_Generator = Annotated[
    list[Annotated[list[float], _PER_RATING]], _PER_RATING, AfterValidator(check_generator)
]


class RatingMigrationEffects(Schema):
    """What one unit of a factor adds to the logarithm of the rates of each kind of move."""

    upgrade: float = 0.0
    downgrade: float = 0.0
    """Of the moves down, but not those to default."""
    default: float = 0.0


class RatingMigrationToday(Schema):
    """Where the cycle and the covariates stood when a calibration's data ended."""

    as_of: dt.date | None = None
    """That date. Scenarios run on from it."""
    factor_mean: Annotated[float, Field(ge=-8, le=8)] = 0.0
    """The mean of the cycle's factor in the last period. Above 0 is worse than usual."""
    factor_std: Annotated[float, Field(ge=0, le=2)] = 1.0
    """Its standard deviation."""
    covariates: Annotated[
        dict[Name, Annotated[list[float], Field(min_length=1, max_length=121)]], _PER_COVARIATE
    ] = {}
    """For each covariate, the values that act on the next `covariate_lag` periods, and then its
    last known value."""


class RatingMigrationParameters(Schema):
    """A generator of ratings for each hidden regime, or one that a continuous cycle moves."""

    ratings: Ratings
    """From the best to default."""
    switching: Switching = [[0.0]]
    """The regimes' generator, per year."""
    generators: Annotated[list[_Generator], Field(min_length=1, max_length=MAX_FITTED_REGIMES)]
    """[regime][from][to]: rates of migration per year. Rows sum to 0, and default's is all 0."""
    initial: Initial | None = None
    """The regimes' law when the data starts; without data, today's belief. By default the
    stationary law."""
    timing: Timing = "exact"
    """How `evaluate` reads the data's dates: see `timing` in `calibrate`."""
    period_years: PeriodYears | None = None
    """The period over which the hidden state and the covariates hold. By default it is a month
    for a cycle or covariates, and otherwise regimes switch at any time."""
    loadings: RatingMigrationEffects | None = None
    """Those of a continuous cycle, which takes the place of regimes. The one generator is then
    that at a factor of 0."""
    persistence: Annotated[float, Field(ge=-0.995, le=0.995)] = 0.0
    """The correlation of the cycle's factor from one period to the next."""
    coefficients: Annotated[dict[Name, RatingMigrationEffects], _PER_COVARIATE] = {}
    """By covariate: the effects of each unit by which it exceeds its mean."""
    covariate_ranges: Annotated[dict[Name, CovariateRange], _PER_COVARIATE] = {}
    """By covariate: its mean, at which the generators hold, and the range that was fitted."""
    covariate_lag: Annotated[int, Field(ge=0, le=120)] = 0
    """A period takes the covariates from this many periods earlier."""

    @property
    def holding_years(self) -> float | None:
        """`period_years`, with its default."""
        return self.period_years or (1 / 12 if self.loadings or self.coefficients else None)

    @model_validator(mode="after")
    def _factors_agree(self) -> Self:
        if self.loadings and len(self.switching) > 1:
            raise ValueError("a cycle takes the place of regimes: give loadings one generator")
        if self.loadings and max(map(abs, self.loadings.model_dump().values())) > MAX_LOADING:
            raise ValueError(f"loadings must lie between -{MAX_LOADING} and {MAX_LOADING}")
        if self.persistence and not self.loadings:
            raise ValueError("persistence is that of a cycle: give loadings too")
        if self.coefficients.keys() != self.covariate_ranges.keys():
            raise ValueError("coefficients and covariate_ranges must name the same covariates")
        return self

    @model_validator(mode="after")
    def _shapes_agree(self) -> Self:
        check_per_regime(self.switching, generators=self.generators, initial=self.initial)
        for regime, generator in enumerate(self.generators, start=1):
            if len(generator) != len(self.ratings):
                raise ValueError(
                    f"the generator of regime {regime} has {len(generator)} rows, "
                    f"and ratings has {len(self.ratings)}"
                )
            if any(generator[-1]):
                raise ValueError(
                    f"the last rating, {self.ratings[-1]!r}, is default, which is never left: "
                    f"its row in the generator of regime {regime} must be all 0"
                )
        return self
