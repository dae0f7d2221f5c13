"""Maximum likelihood from many feasible starts, for the density of the spreads or the paper's."""

from dataclasses import dataclass

import numpy as np

from workers.engines.cds_index import likelihood
from workers.engines.cds_index.economy import Economy
from workers.engines.cds_index.filtering import run_filter
from workers.engines.cds_index.paper import implied_noise
from workers.engines.cds_index.quotes import Quotes
from workers.engines.cds_index.space import Space
from workers.engines.common.arrays import Vector
from workers.engines.common.control import EngineError, Progress, no_progress, stage
from workers.engines.common.estimation.estimates import Estimates
from workers.engines.common.estimation.maximise import Optimum, maximise

# By the number of regimes. Two seldom have a second optimum; three or more have several.
DEFAULT_STARTS = {2: 8, 3: 40, 4: 50, 5: 60}
_DRAWS_PER_START = 5
_SCOUT_ITERATIONS = 20


@dataclass(frozen=True)
class Fitted:
    """The estimates, and the maximum of the likelihood that was chosen."""

    economy: Economy
    estimates: Estimates
    maximum: float
    converged: bool


def fit_spreads(
    quotes: Quotes,
    space: Space,
    starts: int,
    random: np.random.Generator,
    progress: Progress = no_progress,
) -> Fitted:
    """Maximises the density of the spreads, with the sizes of the pricing errors profiled out."""

    def height(values: Vector) -> float:
        economy = space.economy(values)
        return -np.inf if economy is None else likelihood.log_likelihood(quotes, economy)

    def height_and_slope(values: Vector) -> tuple[float, Vector]:
        economy = space.economy(values)
        reached, gradient = (
            likelihood.with_gradient(quotes, economy) if economy else (-np.inf, None)
        )
        return reached, space.slope(gradient) if gradient else np.zeros(len(values))

    optimum = maximise(
        height,
        space.parameters,
        _starts(quotes, space, starts, random, stage(progress, 0, 0.02)),
        with_gradient=height_and_slope,
        scout_iterations=_SCOUT_ITERATIONS,
        finalists=max(starts // 4, 2),
        progress=stage(progress, 0.02, 1),
    )
    return _fitted(space, optimum)


def fit_paper(
    quotes: Quotes,
    space: Space,
    starts: int,
    random: np.random.Generator,
    progress: Progress = no_progress,
) -> Fitted:
    """Maximises (4.4.3) over Q and λ, with c in closed form."""

    def completed(values: Vector) -> tuple[float, Vector]:
        """The log-likelihood, and all the values, with the best c unless they include one."""
        economy = space.economy(np.append(values[:4], 1.0))
        noise = implied_noise(quotes, economy) if economy else None
        if noise is None:
            return -np.inf, values
        if len(values) == 4:
            values = space.clip(np.append(values, noise.best_signal))
        return noise.log_likelihood(values[-1]), values

    def height(values: Vector) -> float:
        return completed(values)[0]

    points = [start[:4] for start in _starts(quotes, space, starts, random, no_progress)]
    profile = maximise(height, space.parameters[:4], points, progress=stage(progress, 0, 0.9))
    # The standard errors need the curvature in c as well.
    return _fitted(space, maximise(height, space.parameters, [completed(profile.values)[1]]))


def _fitted(space: Space, optimum: Optimum) -> Fitted:
    economy = space.economy(optimum.values)
    assert economy is not None
    return Fitted(economy, optimum.estimates, optimum.log_likelihood, optimum.converged)


def _starts(
    quotes: Quotes, space: Space, count: int, random: np.random.Generator, progress: Progress
) -> list[Vector]:
    """Feasible values, each with the c that gives its signal the variance of a Brownian motion."""
    starts: list[Vector] = []
    for _ in range(_DRAWS_PER_START * count):
        progress(len(starts) / count)
        values = space.widen(quotes, space.draw(quotes, random))
        economy = None if values is None else space.economy(values)
        if values is None or economy is None:
            continue
        filtered = run_filter(quotes, economy)
        if np.isfinite(filtered.log_likelihood):
            squares = (filtered.signals[1:] ** 2 / quotes.lengths)[quotes.counted]
            values[-1] *= np.sqrt(squares.mean())
            starts.append(space.clip(values))
        if len(starts) == count:
            break
    if not starts:
        spreads = quotes.anchor_spreads * 1e4
        raise EngineError(
            "no_feasible_start",
            f"No parameters within the bounds produce spreads from {spreads.min():.4g} to "
            f"{spreads.max():.4g} bp. Widen `bounds`, or check `risk_premium` and the units.",
        )
    return starts
