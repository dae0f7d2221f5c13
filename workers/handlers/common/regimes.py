"""What every model with hidden regimes gives alike."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from service.schemas.notices import Notice
from workers.engines.common.arrays import Integers, Matrix, Vector
from workers.engines.common.regimes.markov import stationary_law
from workers.handlers.common.outcome import Columns, with_blanks

_THROUGH_THE_CYCLE = Notice(
    code="through_the_cycle",
    message="With no data, today's belief is parameters.initial, and here that is the long-run "
    "law: the figures are averages through the cycle. For today's, send the data, or name a "
    "calibration in parameters.",
)
_MATERIAL_SHARE = 0.25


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


def unseen_regimes(beliefs: Matrix) -> list[int]:
    """The regimes, from 1, that are the likeliest on none of the rows of `beliefs`."""
    visits = np.bincount(beliefs.argmax(axis=1), minlength=beliefs.shape[1])
    return (np.flatnonzero(visits == 0) + 1).tolist()


def regime_not_seen(
    unseen: Sequence[int], size: int, figures: Callable[[Integers], Mapping[str, float]]
) -> list[Notice]:
    """Warns of the figures that rest on the `unseen` among `size` regimes.

    `figures(like)` gives them by name, if each regime k had the rates of regime `like[k]`. A share
    is what a figure loses when each unseen regime has the rates of the nearest seen one.
    """
    if not unseen:
        return []
    every = np.arange(size)
    seen = np.delete(every, np.array(unseen) - 1)
    whole, without = figures(every), figures(seen[abs(every[:, None] - seen).argmin(axis=1)])
    shares = [
        f"{1 - without[name] / value:.0%} of {name} ({value:.3g}, against {without[name]:.3g})"
        for name, value in whole.items()
        if value > 0 and without[name] < (1 - _MATERIAL_SHARE) * value
    ]
    if not shares:
        return []
    message = (
        f"The data never visited regime {' or '.join(map(str, unseen))}, so the rates there are "
        f"an extrapolation. On them rests {', and '.join(shares)}."
    )
    return [Notice(code="regime_not_seen", message=message)]
