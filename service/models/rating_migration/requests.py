"""The requests of `rating-migration`."""

import datetime as dt
from typing import Annotated, Any, Literal, Self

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
from service.models.rating_migration.parameters import RatingMigrationParameters, Ratings
from service.models.rating_migration.symbols import SCALES, Scale
from service.models.shared.positions import LossOptions
from service.schemas.common import DEFAULT_HORIZONS, Horizons, Name, Years
from service.schemas.requests import CalibrateRequest, EvaluateRequest, Given, SimulateRequest

MAX_ISSUERS = 1_000_000


class _Histories(Observed):
    pool_agencies: bool = False
    """Makes each name and agency a history of its own, where the data has several agencies."""
    skip_unknown: bool = False
    """Leaves out, with a warning, the rows whose symbol is unknown. By default they are refused."""
    horizon: Years = 1.0
    """The years ahead of the default probability, and in `evaluate` of the loss."""
    horizons: Horizons = DEFAULT_HORIZONS
    """The years of tables `transition_matrix` and `term_structure`."""


class RatingMigrationCalibrate(_Histories, RegimeOptions, CalibrateRequest):
    """Estimates the credit cycle and its migration rates from issuers' rating histories."""

    scale: Literal["letter", "notch"] | Ratings = "letter"
    """The ratings that are told apart: 8 letters, 22 notches, or a list from best to default."""
    structure: Literal["scaled", "free"] = "scaled"
    """`scaled` is one generator, with a downgrade and an upgrade multiplier for each regime.
    `free` gives each regime a generator of its own."""

    def applied_scale(self) -> Scale:
        """The scale on which the data is read."""
        return Scale(SCALES[self.scale] if isinstance(self.scale, str) else self.scale)


class RatingMigrationEvaluate(LossOptions, _Histories, EvaluateRequest):
    """Migration matrices, default probabilities, bond values and a portfolio's risk."""

    parameters: Given[RatingMigrationParameters]
    """The model, or `{"job_id": ...}` for that of an earlier job."""
    bonds: Annotated[list[RatingMigrationBond], Field(min_length=1, max_length=10_000)] | None = (
        None
    )
    """The bonds to value. Together they are the portfolio of table `loss`."""
    rate: Annotated[float, Field(ge=-0.5, le=1)] = 0.0
    """The riskless rate that discounts `bonds`, continuously compounded."""

    def applied_scale(self) -> Scale:
        """The scale on which the data and the bonds are read."""
        return Scale(self.parameters.ratings)

    @property
    def scenario_count(self) -> int:
        return self.applied_scenarios(self._draws())

    def simulated_values(self) -> int:
        return int(self.scenario_count * self._draws())

    def _draws(self) -> float:
        held = len(self.bonds or self.portfolio or ())
        return held * (1 + _pace(self.parameters) * self.horizon)

    @model_validator(mode="after")
    def _options_apply(self) -> Self:
        if self.data is None:
            refuse_changed(self, ["until", "pool_agencies", "skip_unknown"], "there is no data")
            refuse_changed(
                self, ["portfolio"], "its names take their ratings from data; give data, or bonds"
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
        for index, bond in enumerate(self.bonds or ()):
            place = rating_place(bond.rating, scale, f"bonds.{index}")
            per_rating(bond.coupon, scale, f"bonds.{index}.coupon")
            per_rating(bond.principal, scale, f"bonds.{index}.principal")
            if bond.name is not None and places.setdefault(bond.name, place) != place:
                raise ValueError(
                    f"the bonds of {bond.name!r} have different ratings, but an issuer has one"
                )
        return self


class RatingMigrationSimulate(SimulateRequest):
    """Draws issuers' rating histories, and the hidden regime behind them."""

    parameters: Given[RatingMigrationParameters]
    """The model, or `{"job_id": ...}` for that of an earlier job."""
    years: Annotated[float, Field(ge=0.01, le=1_000)] = 30
    """The length of the histories, to the nearest day."""
    start_date: Annotated[dt.date, Field(le=dt.date(5000, 1, 1))] = dt.date(1990, 1, 1)
    """The first date."""
    portfolio_size: Annotated[int, Field(ge=1, le=MAX_ISSUERS)] = 200
    """The number of issuers at the start."""
    start_ratings: Annotated[list[Name], Field(min_length=1, max_length=10_000)] | None = None
    """The first ratings, dealt to the issuers in turn; by default all but default."""
    entry_rate: Annotated[float, Field(ge=0, le=MAX_ISSUERS)] = 0.0
    """The mean number of new issuers in a year."""
    withdrawal_rate: Annotated[float, Field(ge=0, le=100)] = 0.0
    """The rate per year at which an issuer's rating is withdrawn."""

    def simulated_values(self) -> int:
        issuers = self.portfolio_size + self.entry_rate * self.years
        return int(issuers * (2 + fastest(self.parameters.switching) * self.years))

    def calibration_defaults(self) -> dict[str, Any]:
        return {
            "regimes": len(self.parameters.switching),
            "scale": self.parameters.ratings,
            "structure": "scaled" if _is_scaled(self.parameters) else "free",
        }

    @model_validator(mode="after")
    def _can_be_drawn(self) -> Self:
        check_moves(_pace(self.parameters), self.years, "years")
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
