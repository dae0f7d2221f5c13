"""What a calibration and an evaluation both say of the future, with its bands and its warnings."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

from service.models.joint_default.inputs import Request
from service.models.joint_default.notices import once_each
from service.schemas.notices import Notice
from workers.engines.common.control import Progress, stage
from workers.engines.joint_default.defaults.probabilities import Counts
from workers.engines.joint_default.forecast import Forecast
from workers.handlers.common.assets import drift_notices
from workers.handlers.common.bands import band_columns, band_figures
from workers.handlers.common.outcome import Columns, Context, Part
from workers.handlers.common.probabilities import falling_notices, remote_notices
from workers.handlers.joint_default.forecasting import forecast_table
from workers.handlers.joint_default.outlook import Outlook
from workers.handlers.joint_default.uncertainty import Bands, Errors

# Among several firms, the drift of one that is safer than this decides little.
_MATERIAL_AMONG_FIRMS = 0.01


@dataclass(frozen=True)
class Counting:
    """How the law of the number of defaults is found, and the name of its numerical error."""

    count: Callable[[Forecast, Progress], Counts]
    error: str


def findings(
    request: Request,
    outlook: Outlook,
    errors: Errors,
    counts: Counts,
    counting: Counting,
    context: Context,
) -> Part:
    """`counts` is that at `horizon`. Table `firms` holds only the columns that this adds."""
    law = outlook.at(request.horizon)
    flat = law.driftless()
    flat_counts = counting.count(flat, stage(context.progress, 0.95, 0.95))
    bands, flat_bands = errors.bands(law, counts), errors.bands(flat, flat_counts, driftless=True)
    figures = {
        **_figures(counts, bands, counting.error),
        "driftless_all_default": flat_counts.all_default,
        **band_figures("driftless_all_default", flat_bands.together, 0),
        "driftless_any_default": flat_counts.any_default,
        **band_figures("driftless_any_default", flat_bands.together, 1),
    }
    firms = {
        **band_columns("default_probability", bands.probabilities),
        **band_columns("distance_to_default", bands.distances),
        "driftless_default_probability": ndtr(flat.limits),
        **band_columns("driftless_default_probability", flat_bands.probabilities),
        "driftless_distance_to_default": -flat.limits,
        **band_columns("driftless_distance_to_default", flat_bands.distances),
    }
    tables: dict[str, Columns] = {"firms": firms}
    if context.wants("forecast"):
        tables["forecast"] = forecast_table(outlook, request.horizons or [request.horizon])
    if request.horizons and context.wants("term_structure"):
        progress = stage(context.progress, 0.95, 1)
        tables["term_structure"] = _term_structure(
            request.horizons, outlook, errors, counting, progress
        )
    return Part(figures, tables, _doubts(request, outlook, law, figures) + errors.warnings)


def _figures(counts: Counts, bands: Bands, error: str) -> dict[str, Any]:
    return {
        "all_default": counts.all_default,
        **band_figures("all_default", bands.together, 0),
        f"all_default_{error}": float(counts.errors[-1]),
        "any_default": counts.any_default,
        **band_figures("any_default", bands.together, 1),
        f"any_default_{error}": float(counts.any_error),
        "expected_defaults": counts.expected,
    }


def _term_structure(
    horizons: list[float], outlook: Outlook, errors: Errors, counting: Counting, progress: Progress
) -> Columns:
    rows = []
    for k, horizon in enumerate(horizons):
        part = stage(progress, k / len(horizons), (k + 1) / len(horizons))
        part(0.0)
        law = outlook.at(horizon)
        counts = counting.count(law, part)
        bands = errors.bands(law, counts)
        rows.append(
            {
                "horizon": horizon,
                **_figures(counts, bands, counting.error),
                "default_probability": counts.expected / len(outlook.names),
                **band_figures("default_probability", bands.together, 2),
            }
        )
    return {column: [row[column] for row in rows] for column in rows[0]}


def _doubts(
    request: Request, outlook: Outlook, law: Forecast, figures: dict[str, Any]
) -> list[Notice]:
    """A probability is also set beside that of one year, which a longer horizon may hide."""
    horizons = np.unique([request.horizon, *(request.horizons or ()), min(request.horizon, 1.0)])
    by_horizon = ndtr([outlook.at(horizon).limits for horizon in horizons])
    drifting, driftless = ndtr(law.limits), ndtr(law.driftless().limits)

    def doubts(firm: int, whose: str) -> Iterator[Notice]:
        yield from remote_notices(drifting[firm], whose)
        if max(drifting[firm], driftless[firm]) > _MATERIAL_AMONG_FIRMS:
            yield from drift_notices(drifting[firm], driftless[firm], whose)
        yield from falling_notices(horizons, by_horizon[:, firm], whose)

    warnings = once_each(
        {name: [*doubts(k, f" of {name}")] for k, name in enumerate(outlook.names)}
    )
    for name, whose in (("any_default", " of any firm"), ("all_default", " of all firms")):
        if not any(warning.code == "drift_dominates" for warning in warnings):
            warnings += drift_notices(figures[name], figures[f"driftless_{name}"], whose)
    return warnings
