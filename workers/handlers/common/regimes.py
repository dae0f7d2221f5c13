"""What every model with hidden regimes gives alike."""

import numpy as np

from service.schemas.notices import Notice
from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.markov import stationary_law
from workers.handlers.common.outcome import Columns, with_blanks

_THROUGH_THE_CYCLE = Notice(
    code="through_the_cycle",
    message="With no data, today's belief is parameters.initial, and here that is the long-run "
    "law: the figures are averages through the cycle. For today's, send the data, or set initial "
    "to the probabilities in a calibration's table regimes.",
)


def starting_law(switching: Matrix, initial: list[float] | None) -> Vector:
    """`initial`, which is the stationary law by default."""
    return stationary_law(switching) if initial is None else np.array(initial, float)


def belief_warnings(switching: Matrix, belief: Vector) -> list[Notice]:
    """For an evaluation without data, whose belief may say nothing of today."""
    average = len(belief) > 1 and np.allclose(belief, stationary_law(switching))
    return [_THROUGH_THE_CYCLE] if average else []


def probability_columns(filtered: Matrix, smoothed: Matrix | None = None) -> dict[str, Vector]:
    """`filtered_probability_k` and `filtered_stress_probability`, then the same smoothed."""
    columns: dict[str, Vector] = {}
    for kind, beliefs in (("filtered", filtered), ("smoothed", smoothed)):
        if beliefs is not None:
            columns |= {f"{kind}_probability_{k}": each for k, each in enumerate(beliefs.T, 1)}
            if beliefs.shape[1] > 1:
                columns[f"{kind}_stress_probability"] = beliefs[:, -1]
    return columns


def regime_columns(switching: Matrix, belief: Vector) -> Columns:
    """Table `regimes`. A regime that is never left has no mean duration."""
    durations = 1 / np.abs(switching.diagonal())
    return {
        "regime": np.arange(1, len(durations) + 1),
        "probability": belief,
        "stationary_probability": stationary_law(switching),
        "mean_duration": with_blanks(np.where(np.isinf(durations), np.nan, durations)),
    }
