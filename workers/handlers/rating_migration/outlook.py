"""The future from today's state, under each scenario: matrices, term structures and bands."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import ndtri

from service.models.rating_migration.parameters import (
    RatingMigrationParameters,
    RatingMigrationToday,
)
from service.models.shared.covariates import calendar_years
from service.models.shared.scenarios import Scenarios
from service.schemas.notices import Notice
from service.tables.core.table import listing
from workers.engines.common.arrays import Cube, Floats, Integers, Matrix, Vector
from workers.engines.common.estimation.bands import Band
from workers.engines.common.estimation.estimates import NORMAL_95
from workers.engines.rating_migration.dynamics import Dynamics
from workers.handlers.common.bands import band_columns
from workers.handlers.common.outcome import Columns, Context, with_blanks
from workers.handlers.common.scenarios import by_scenario, with_weighted
from workers.handlers.rating_migration.parameters import covariate_means
from workers.handlers.rating_migration.state import State
from workers.handlers.rating_migration.uncertainty import Coordinates, Source

_LONGEST_YEARS = 100


@dataclass(frozen=True)
class Outlook:
    ratings: list[str]
    dynamics: Dynamics
    coordinates: Coordinates
    scenarios: Scenarios | None
    # For each scenario, or the one future: the covariates less their means, [period, covariate].
    futures: Sequence[Matrix | None]
    warnings: list[Notice]

    @classmethod
    def of(cls, state: State, source: Source, context: Context) -> Self:
        dynamics, scenarios = state.dynamics, context.attached.get("macro_scenarios")
        futures, warnings = _futures(state, scenarios)
        coordinates = Coordinates(state.parameters, dynamics, source)
        return cls(state.parameters.ratings, dynamics, coordinates, scenarios, futures, warnings)

    def at(self, values: Vector) -> Self:
        """At other values of the estimates."""
        return replace(self, dynamics=self.coordinates.dynamics(values))

    def with_regimes(self, like: Integers) -> Self:
        """With each regime k's generator replaced by that of regime `like[k]`."""
        migration = self.dynamics.migration
        migration = replace(migration, generators=migration.generators[like])
        return replace(self, dynamics=replace(self.dynamics, migration=migration))

    def defaults(self, horizons: Sequence[float] | Vector, start: Vector | None = None) -> Cube:
        """[scenario, horizon, rating but default], with the weighted mix last."""
        start = self.dynamics.start if start is None else start
        chains = map(self.dynamics.chain, self.futures)
        curves = np.array([chain.defaults(start, np.asarray(horizons)) for chain in chains])
        return with_weighted(curves, self.scenarios)

    @property
    def starts(self) -> Matrix:
        """Today's belief, and then each regime."""
        return np.vstack([self.dynamics.start, self.dynamics.regime_starts])

    def mean_default(self, issuers: Vector, horizon: float) -> tuple[float, Band]:
        """The default probability of these numbers of issuers, by rating, and its band."""
        shares = issuers / issuers.sum()
        value = self.defaults([horizon])[-1] @ shares
        band = self.coordinates.uncertainty.band(
            lambda values: self.at(values).defaults([horizon])[-1] @ shares, around=value
        )
        return float(value[0]), _tempered(band, value)


def _tempered(band: Band, probabilities: Floats) -> Band:
    """A probability whose error exceeds it is a sum of rates near 0, and is linear in them. So its
    band reaches no further, in standard errors, than that of one whose error equals it.

    A probability of 0 has no band, since no rate behind it has an error.
    """
    with np.errstate(invalid="ignore"):
        centre = ndtri(probabilities)
        density = np.exp(-(centre**2) / 2) / np.sqrt(2 * np.pi)
        std_errors = density * (ndtri(band.upper) - centre) / NORMAL_95
    upper = np.fmin(band.upper, probabilities + np.expm1(NORMAL_95) * std_errors)
    return Band(*np.where(probabilities > 0, [band.lower, upper], np.nan))


def by_belief(name: str, values: Floats, average: Floats) -> Columns:
    """Columns of values [start, ...] for `Outlook.starts`, and of their mean through the cycle."""
    return {
        name: values[0].ravel(),
        f"{name}_through_the_cycle": average.ravel(),
        **{f"{name}_regime_{k}": row.ravel() for k, row in enumerate(values[1:], start=1)},
    }


def horizon_tables(
    outlook: Outlook, horizons: Sequence[float], cohorts: Matrix | None, context: Context
) -> dict[str, Columns]:
    """Tables `transition_matrix` and `term_structure`. `cohorts` is [horizon, rating]."""
    if not context.wants("transition_matrix", "term_structure"):
        return {}
    dynamics, ratings, times = outlook.dynamics, outlook.ratings, np.array(horizons)
    laws = [dynamics.chain(future).laws(outlook.starts, times) for future in outlook.futures]
    laws = list(with_weighted(np.array(laws), outlook.scenarios))
    average = dynamics.chain().laws(dynamics.long_run[None], times)[0]
    pairs = {
        "horizon": np.repeat(times, len(ratings) ** 2),
        "from": [rating for rating in ratings for _ in ratings] * len(times),
        "to": ratings * len(ratings) * len(times),
    }
    matrices = [{**pairs, **by_belief("probability", law, average)} for law in laws]
    tables = {"transition_matrix": by_scenario(matrices, outlook.scenarios)}
    if not context.wants("term_structure"):
        return tables

    def curves(values: Vector) -> Cube:
        context.progress(0.0)
        return outlook.at(values).defaults(times)

    exact = np.array(laws)[:, 0, :, :-1, -1]
    band = _tempered(outlook.coordinates.uncertainty.band(curves, around=exact), exact)
    cohort = np.full(average[:, :-1, -1].shape, np.nan) if cohorts is None else cohorts
    terms = [
        {
            "horizon": np.repeat(times, len(ratings) - 1),
            "rating": ratings[:-1] * len(times),
            "default_probability": None,
            **band_columns("default_probability", band[k]),
            **by_belief("default_probability", law[..., :-1, -1], average[:, :-1, -1]),
            "survival_probability": law[0, :, :-1, :-1].sum(axis=2).ravel(),
            "cohort_default_probability": with_blanks(cohort.ravel()),
        }
        for k, law in enumerate(laws)
    ]
    return tables | {"term_structure": by_scenario(terms, outlook.scenarios)}


def known_future(
    parameters: RatingMigrationParameters, today: RatingMigrationToday, years: float
) -> Matrix | None:
    """The covariates that are known, then the last ones up to so many years, then the means."""
    period = parameters.holding_years
    if not parameters.coefficients or period is None:
        return None
    lag, means = parameters.covariate_lag, covariate_means(parameters)
    known = [
        np.array(today.covariates.get(header, [mean] * (lag + 1))) - mean
        for header, mean in zip(parameters.coefficients, means, strict=True)
    ]
    periods = np.arange(max(lag, int(np.ceil(years / period - 1e-9))))
    return np.vstack([np.transpose(known)[np.minimum(periods, lag)], np.zeros(len(means))])


def _futures(state: State, scenarios: Scenarios | None) -> tuple[list[Matrix | None], list[Notice]]:
    parameters, known = state.parameters, known_future(state.parameters, state.today, 1.0)
    if known is None:
        return [None], []
    if scenarios is None:
        rule = "keep their last values for a year, and then their means"
        rule = rule if state.today.covariates else "are held at their means"
        names = listing(parameters.coefficients)
        message = f"Unless macro_scenarios are given, the covariates {names} {rule}."
        return [known], [Notice(code="covariates_without_scenario", message=message)]
    period = parameters.holding_years
    assert period is not None
    as_of = state.today.as_of
    today = float(calendar_years(np.array([as_of], "datetime64[D]"))[0]) if as_of else None
    span = max(times[-1] for times in scenarios.times) - min(t[0] for t in scenarios.times)
    periods = int(min(2 * span + 2, _LONGEST_YEARS) / period) + 2
    paths, warnings = scenarios.paths(today, period, periods, parameters.covariate_ranges)
    before, paths = (
        known[: parameters.covariate_lag],
        (paths - covariate_means(parameters)).round(12),
    )
    return [np.vstack([before, path, known[-1]]) for path in paths], warnings
