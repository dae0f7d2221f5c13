"""Table `loss` under each scenario and their mix, with the bands from the parameters' error."""

from collections.abc import Callable, Sequence

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.losses.distribution import (
    LossSummary,
    summarise_distribution,
    summarise_sample,
)
from workers.handlers.common.losses import loss_part
from workers.handlers.common.outcome import Part
from workers.handlers.common.scenarios import by_scenario
from workers.handlers.rating_migration.outlook import Outlook


def summaries(
    losses: Matrix, outlook: Outlook, levels: Sequence[float], offsets: Vector | None = None
) -> list[LossSummary]:
    """From `losses` [scenario, draw]. The mix, whose losses are raised by `offsets`, comes last."""
    found = [summarise_sample(own, levels) for own in losses]
    if outlook.scenarios is None:
        return found
    weights, draws = outlook.scenarios.weights, losses.shape[1]
    mixed = losses if offsets is None else losses + offsets[:, None]
    shares = np.repeat(weights / draws, draws)
    size = draws / (weights @ weights)
    return [*found, summarise_distribution(mixed.ravel(), shares, levels, round(size))]


def risk_part(
    found: list[LossSummary],
    outlook: Outlook,
    again: Callable[[Outlook], list[LossSummary]] | None,
    owed: Vector,
    years: float,
) -> Part:
    """With `again`, the loss is drawn at the two ends of the band of a bad year's defaults, over
    so many `years`, among what is `owed` in each rating."""

    def guide(values: Vector) -> float:
        other = outlook.at(values)
        return float(other.defaults([years], other.dynamics.stressed)[-1, 0] @ owed)

    ends = []
    if again:
        ends = [again(outlook.at(end)) for end in outlook.coordinates.uncertainty.extremes(guide)]
    parts = [loss_part(loss, [end[k] for end in ends]) for k, loss in enumerate(found)]
    tables = {
        name: by_scenario([part.tables[name] for part in parts], outlook.scenarios)
        for name in parts[0].tables
    }
    return Part(parts[-1].figures, tables, parts[0].warnings, parts[0].settings)
