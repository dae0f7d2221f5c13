"""From the inputs of `counting-process` to the engine's, and the parts that its results share."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from service.models.counting_process.inputs import CountingProcessInputs
from workers.engines.common.arrays import Matrix, Vector
from workers.engines.counting_process.fitting import Types
from workers.engines.counting_process.record import Record, count_events
from workers.handlers.common.outcome import Columns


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


def last_exposure(inputs: CountingProcessInputs | None, names: Sequence[str]) -> Vector:
    """[type]: the exposure that a forecast assumes, which is 1 without data."""
    return inputs.last_exposure if inputs else np.ones(len(names))


def record_figures(record: Record | None) -> dict[str, Any]:
    return {"events": int(record.events.sum()), "years": record.years} if record else {}


def term_structure(
    horizons: Sequence[float], names: Sequence[str], counts: Matrix, probabilities: Matrix
) -> Columns:
    """Table `term_structure`, from [horizon, type]."""
    return {
        "horizon": np.repeat(horizons, len(names)),
        "type": list(names) * len(horizons),
        "expected_count": counts.ravel(),
        "event_probability": probabilities.ravel(),
    }
