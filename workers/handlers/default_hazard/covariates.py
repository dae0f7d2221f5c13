"""What a result says of the covariates: the curve along one, and where they are in doubt."""

from collections.abc import Sequence

import numpy as np

from service.schemas.notices import Notice
from service.tables.core.table import listing
from workers.engines.common.arrays import Vector
from workers.engines.common.estimation.bands import Uncertainty
from workers.handlers.common.bands import band_columns
from workers.handlers.common.outcome import Columns
from workers.handlers.default_hazard.parameters import Hazard
from workers.handlers.default_hazard.today import Today

_CURVE_POINTS = 41


def default_curve(model: Hazard, today: Today, uncertainty: Uncertainty) -> Columns:
    """Along each covariate with knots, or the only one, averaged over the cohort's segments."""
    given, ranges = model.published, model.published.covariate_ranges
    headers = list(given.knots) or given.covariates[: len(given.covariates) == 1]
    if not headers or not set(given.covariates) <= set(ranges):
        return {}
    means = np.array([ranges[header].mean for header in given.covariates])
    points = np.tile(means, (len(headers), _CURVE_POINTS, 1))
    grids = []
    for rows, header in zip(points, headers, strict=True):
        ends = given.knots.get(header) or [ranges[header].lowest, ranges[header].highest]
        grids.append(np.linspace(ends[0], ends[-1], _CURVE_POINTS))
        rows[:, given.covariates.index(header)] = grids[-1]
    points = points.reshape(-1, len(means))
    cohort = today.cohort
    weights = np.bincount(model.places(cohort.segments), cohort.obligors + 1e-9)
    places = np.repeat(np.arange(len(weights)), len(points))
    covariates, counted = np.tile(points, (len(weights), 1)), np.ones(len(means), bool)

    def curve(values: Vector) -> Vector:
        moved = model.at(values)
        outlook = today.through_the_cycle(moved)
        index = moved.index(places, covariates, counted) - moved.exposed(places) * outlook.shift(0)
        chances = outlook.curves(index, moved.exposed(places), np.array([outlook.period]))
        return weights @ chances.reshape(len(weights), -1) / weights.sum()

    return {
        "covariate": np.repeat(np.array(headers, object), _CURVE_POINTS),
        "value": np.concatenate(grids),
        "default_probability": curve(model.values),
        **band_columns("default_probability", uncertainty.band(curve)),
    }


def covariates_held(
    model: Hazard, today: Today, years: float, horizons: Sequence[float]
) -> list[Notice]:
    """The figures reach `years` ahead, and table `term_structure` to its `horizons`."""
    moved: Sequence[str] = today.scenarios.headers if today.scenarios else ()
    known = np.where(today.shared, today.paths.shape[1], 1) * model.published.period_years
    reaches = dict(zip(model.published.covariates, known + 1e-6, strict=True))

    def held(reach: float) -> list[str]:
        return [header for header in reaches if reach > reaches[header] and header not in moved]

    if headers := held(years):
        message = (
            f"The forecast reaches {years:g} years ahead, and past its first period holds "
            f"{listing(headers)} still. Covariates tend back to their means, so the safest "
            "obligors look too safe over that time, and the riskiest too risky."
        )
        return [Notice(code="covariates_held", message=message)]
    if headers := held(max(horizons)):
        message = f"Past its first period, table term_structure holds {listing(headers)} still."
        return [Notice(code="term_structure_held", message=message)]
    return []


def out_of_range(model: Hazard, today: Today) -> list[Notice]:
    """One firm may well be an outlier. If most are, the units have changed."""
    given, findings = model.published, []
    for k, header in enumerate(given.covariates):
        moved = today.scenarios is not None and header in today.scenarios.headers
        values = today.paths[0, :, k] if today.shared[k] else today.cohort.covariates[:, k]
        if (known := given.covariate_ranges.get(header)) and len(values) and not moved:
            middle = float(np.median(values))
            if known.is_far(middle):
                findings.append(
                    f"{header} is about {middle:.4g}, where the fit saw {known.lowest:.4g} to "
                    f"{known.highest:.4g}"
                )
    message = f"{listing(findings, str)}. The figures are an extrapolation; check the units."
    return [Notice(code="covariates_out_of_range", message=message)] if findings else []
