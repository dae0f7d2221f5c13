"""The events to come, with their bands, as both kinds of hidden rate report them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

import numpy as np

from service.models.counting_process.inputs import Request
from service.schemas.notices import Notice
from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import EngineError, Progress, stage
from workers.engines.common.estimation.bands import Band, Scale, Uncertainty
from workers.engines.counting_process.forecast import Outlook
from workers.handlers.common.bands import band_columns, band_figures
from workers.handlers.common.outcome import Columns, Context, Part

_BAND = np.array([0.025, 0.975])
_MAX_ROWS = 2_000
# Beyond this share of the exposure, a count that does not deplete it is over a quarter too high.
_DEPLETED = 0.5

_UNIT_EXPOSURE = Notice(
    code="unit_exposure",
    message="With no data, the counts are for an exposure of 1. For your own, set exposure.",
)


def outlook_part(
    request: Request,
    names: Sequence[str],
    outlook_at: Callable[[Vector], Outlook],
    uncertainty: Uncertainty,
    context: Context,
) -> Part:
    """The headline figures, and tables `term_structure` and `event_count`."""
    outlook = outlook_at(uncertainty.values)

    def intensity(values: Vector) -> float:
        return float(outlook_at(values).rates_today @ outlook.exposure)

    figures = {
        "intensity": intensity(uncertainty.values),
        **band_figures("intensity", uncertainty.band(intensity, "positive")),
        "expected_count": float(outlook.means(request.horizon).sum()),
    }
    tables: dict[str, Columns] = {}
    if context.wants("term_structure"):
        progress = stage(context.progress, 0.95, 1.0)
        tables["term_structure"] = _term_structure(
            request.horizons, names, outlook_at, uncertainty, progress
        )
    if context.wants("event_count"):
        # A law that is too large to list is no reason to withhold the rest.
        with suppress(EngineError):
            tables["event_count"] = _event_count(outlook.total(request.horizon, context.random()))
    return Part(figures, tables, list(_doubts(request, names, outlook)))


def _term_structure(
    horizons: Sequence[float],
    names: Sequence[str],
    outlook_at: Callable[[Vector], Outlook],
    uncertainty: Uncertainty,
    progress: Progress,
) -> Columns:
    outlook = outlook_at(uncertainty.values)

    def banded(name: str, figure: Callable[[Outlook, float], Vector], scale: Scale) -> Columns:
        def by_type(values: Vector) -> Matrix:
            progress(0.0)
            moved = outlook_at(values)
            return np.column_stack([figure(moved, horizon) for horizon in horizons])

        centre = by_type(uncertainty.values)
        band = uncertainty.band(by_type, scale, around=centre, owners=names)
        return {name: centre.T.ravel(), **band_columns(name, Band(band.lower.T, band.upper.T))}

    table = {
        "horizon": np.repeat(horizons, len(names)),
        "type": list(names) * len(horizons),
        **banded("expected_count", Outlook.means, "positive"),
        **banded("event_probability", lambda o, t: o.probabilities(t, o.exposure), "probability"),
        **banded("default_probability", Outlook.default_probabilities, "probability"),
    }
    counts = np.full((2, len(horizons), len(names)), np.nan)
    for index, place in np.ndindex(len(horizons), len(names)):
        progress(index / len(horizons))
        with suppress(EngineError):
            counts[:, index, place] = outlook.count(place, horizons[index]).quantiles(_BAND)
    return table | band_columns("count", Band(*counts))


def _event_count(law: Vector) -> Columns:
    """Where the counts are very many, a row is a bin, and names its upper end."""
    firsts = np.arange(0, len(law), -(-len(law) // _MAX_ROWS))
    return {
        "events": np.append(firsts[1:], len(law)) - 1,
        "probability": np.add.reduceat(law, firsts),
    }


def _doubts(request: Request, names: Sequence[str], outlook: Outlook) -> Iterator[Notice]:
    if request.data is None and request.exposure is None:
        yield _UNIT_EXPOSURE
    if request.depleting:
        return
    horizon, exposure = max(request.horizon, *request.horizons), outlook.exposure
    # Only a whole number above 1 can be a number of names.
    shares = outlook.integrated_rates(horizon) * ((exposure > 1) & (exposure % 1 == 0))
    if shares[worst := int(shares.argmax())] > _DEPLETED:
        yield Notice(
            code="exposure_not_depleted",
            message=f"In {horizon:g} years, {shares[worst] * exposure[worst]:,.0f} events of type "
            f"{names[worst]!r} are expected on an exposure of {exposure[worst]:,.0f}, because the "
            "exposure stays as it is. If an event ends a name, as a default does, set depleting.",
        )
