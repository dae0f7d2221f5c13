"""From the inputs of `counting-process` to the engine's, and the parts that its results share."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from service.models.counting_process.inputs import CountingProcessInputs, Request
from workers.engines.common.arrays import Vector
from workers.engines.counting_process.fitting import Types
from workers.engines.counting_process.record import Record, count_events
from workers.handlers.common.dates import last_date


def record_of(inputs: CountingProcessInputs) -> Record:
    """An event's intensity is exposure times rate, so the log exposures enter the constant."""
    moments = np.flatnonzero(inputs.counts)
    types, counts = inputs.types[moments], inputs.counts[moments]
    return Record(
        inputs.steps,
        inputs.exposure,
        inputs.pools,
        count_events(moments, types, counts, (len(inputs.steps), len(inputs.pools))),
        constant=float(counts @ np.log(inputs.exposure[moments, inputs.pools[types]])),
    )


def event_types(names: Sequence[str]) -> Types:
    """Every type is a sign of stress, and may move in its own way."""
    labels = [f"[{name}]" for name in names] if len(names) > 1 else [""]
    return Types(labels, np.ones(len(names), bool), np.arange(len(names)), names)


def exposure_ahead(
    request: Request, inputs: CountingProcessInputs | None, names: Sequence[str]
) -> Vector:
    """[type]: the exposure of a forecast: the request's, or the data's last, or else 1."""
    last, given = inputs.last_exposure if inputs else np.ones(len(names)), request.exposure
    if given is not None:
        by_type = given if isinstance(given, dict) else dict.fromkeys(names, given)
        last = np.array([by_type.get(*pair) for pair in zip(names, last, strict=True)], float)
    return last.round() if request.depleting else last


def record_figures(inputs: CountingProcessInputs | None) -> dict[str, Any]:
    if inputs is None:
        return {}
    years = float(inputs.steps.sum())
    return {
        "events": int(inputs.counts.sum()),
        "years": years,
        "as_of": last_date(inputs.time_column),
    }
