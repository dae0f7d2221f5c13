"""The default probabilities of the firms or segments at risk, with their bands."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from service.models.default_hazard.inputs import Rows
from service.models.default_hazard.requests import Forecasting
from service.schemas.notices import Notice
from service.tables.core.columns import Text
from workers.engines.common.arrays import Floats, Matrix, Vector
from workers.engines.common.estimation.bands import Band, Uncertainty
from workers.handlers.common.bands import band_columns, band_figures
from workers.handlers.common.outcome import Columns, Context, Part
from workers.handlers.common.scenarios import by_scenario, with_weighted
from workers.handlers.default_hazard.covariates import default_curve
from workers.handlers.default_hazard.parameters import Hazard
from workers.handlers.default_hazard.today import Today


@dataclass(frozen=True)
class Units:
    """What a table has a row for. Each is the mean over some rows of the cohort."""

    labels: Text
    obligors: Vector

    @property
    def sizes(self) -> Vector:
        return np.bincount(self.labels.codes, self.obligors).astype(float)

    def means(self, values: Floats) -> Floats:
        """[..., unit] from [..., row]. A unit with no obligors left weighs its rows alike."""
        codes = self.labels.codes
        weights = np.where(self.sizes[codes] > 0, self.obligors, 1)
        weights = weights / np.bincount(codes, weights)[codes]
        means = [np.bincount(codes, weights * row) for row in values.reshape(-1, len(codes))]
        return np.reshape(means, (*values.shape[:-1], -1))


def units_of(cohort: Rows) -> Units:
    """The firms, if they have names, and else the segments."""
    return Units((cohort.names or cohort.segments).compact(), cohort.obligors)


def probabilities(model: Hazard, today: Today, times: Vector) -> Floats:
    """[scenario and then the mix, time, row of the cohort]"""
    index = today.index(model, today.cohort)
    curves = np.array([outlook.curves(*index, times).T for outlook in today.outlooks(model)])
    return with_weighted(curves, today.scenarios)


def headline(model: Hazard, today: Today, uncertainty: Uncertainty, horizon: float) -> Part:
    """The mean over the cohort's obligors. With no sizes, only a single segment has one."""
    obligors = today.cohort.obligors
    if not len(obligors) or (len(obligors) > 1 and not today.counted):
        return Part()
    everyone = Units(Text(np.zeros(len(obligors), int), ("",)), obligors)
    now, band, usual = _forecast(model, today, uncertainty, everyone, np.array([horizon]))
    mean, size = float(now[-1, 0, 0]), int(obligors.sum())
    figures = {
        "default_probability": mean,
        **band_figures("default_probability", band, -1),
        "through_the_cycle_probability": float(usual[0, 0]),
    }
    counts = {"portfolio_size": size, "expected_defaults": size * mean} if today.counted else {}
    return Part(figures | counts)


def asset_correlation(model: Hazard, interval: tuple[float, float] | None) -> dict[str, float]:
    """The figure, with the ends that follow from the loading's `interval`; none with no factor."""
    if not (model.loading or interval):
        return {}
    loadings = zip(("", "_lower", "_upper"), (model.loading, *(interval or ())), strict=False)
    return {f"asset_correlation{end}": model.link.asset_correlation(x) for end, x in loadings}


def forecast_part(
    model: Hazard, today: Today, uncertainty: Uncertainty, request: Forecasting, context: Context
) -> Part:
    cohort, horizon = today.cohort, np.array([request.horizon])
    if not len(cohort.obligors):
        return Part()
    units, segments = units_of(cohort), Units(cohort.segments, cohort.obligors)
    forecast = partial(_forecast, model, today, uncertainty)
    tables: dict[str, Columns] = {}
    if context.wants("forecasts"):
        tables["forecasts"] = _table(
            today, _labels(today, units), *forecast(units, horizon), request
        )
    if context.wants("term_structure"):
        times, names = np.array(request.horizons), np.array(cohort.segments.labels, object)
        labels = {"segment": np.repeat(names, len(times)), "horizon": np.tile(times, len(names))}
        tables["term_structure"] = _table(today, labels, *forecast(segments, times))
    if context.wants("default_curve") and (curve := default_curve(model, today, uncertainty)):
        tables["default_curve"] = curve
    return Part({}, tables, _beyond_grades(model, today, units, request))


def implied_ratings(chances: Vector, grades: Mapping[str, float]) -> np.ndarray:
    """The best grade whose highest probability is not passed, or None."""
    labels = sorted(grades, key=grades.__getitem__)
    return np.array([*labels, None], object)[np.searchsorted(sorted(grades.values()), chances)]


def _forecast(
    model: Hazard, today: Today, uncertainty: Uncertainty, units: Units, times: Vector
) -> tuple[Floats, Band, Matrix]:
    """[scenario, time, unit] with its band, and [time, unit] through the cycle."""

    def figures(values: Vector) -> Floats:
        return units.means(probabilities(model.at(values), today, times))

    usual = today.through_the_cycle(model).curves(*today.index(model, today.cohort), times)
    now = figures(model.values)
    return now, uncertainty.band(figures, around=now), units.means(usual.T)


def _labels(today: Today, units: Units) -> Columns:
    cohort, labels = today.cohort, np.array(units.labels.labels, object)
    if cohort.names is None:
        sizes = {"obligors": units.sizes.astype(np.int64)} if today.counted else {}
        return {"segment": labels, **sizes}
    segments = np.empty(len(labels), object)
    segments[units.labels.codes] = np.array(cohort.segments.labels, object)[cohort.segments.codes]
    return {"name": labels, "segment": segments}


def _table(
    today: Today,
    labels: Columns,
    now: Floats,
    band: Band,
    usual: Matrix,
    request: Forecasting | None = None,
) -> Columns:
    """A row for each unit and then each time. The figures are [scenario, time, unit]."""
    tables = []
    for chances, lower, upper in zip(now, band.lower, band.upper, strict=True):
        table = {
            **labels,
            "default_probability": chances.T.ravel(),
            **band_columns("default_probability", Band(lower.T, upper.T)),
            "through_the_cycle_probability": usual.T.ravel(),
        }
        if request and request.grades:
            table["implied_rating"] = implied_ratings(chances[0], request.grades)
        tables.append(table)
    return by_scenario(tables, today.scenarios)


def _beyond_grades(model: Hazard, today: Today, units: Units, request: Forecasting) -> list[Notice]:
    if not request.grades:
        return []
    highest = max(request.grades.values())
    chances = units.means(probabilities(model, today, np.array([request.horizon])))
    count = np.count_nonzero((chances > highest).any(axis=(0, 1)))
    message = f"{count:,} forecasts pass the highest of grades, {highest:g}, and have no rating."
    return [Notice(code="beyond_grades", message=message)] if count else []
