"""The three estimators of the shot-noise model. Each starts from the firms' Duan estimates.

One firm alone says almost nothing of what it shares with others, and M left free in a joint fit
runs past 100% on real banks. So `fit_joint` holds M, and fits the rest to all firms together.
"""

import numpy as np

from workers.engines.common.arrays import Vector
from workers.engines.common.control import Progress, no_progress, stage
from workers.engines.common.estimation.maximise import maximise
from workers.engines.joint_default.estimation.baselines import Fitted, labelled, return_correlation
from workers.engines.joint_default.estimation.inference import one_stage, two_stage
from workers.engines.joint_default.estimation.paper import PaperSurface
from workers.engines.joint_default.estimation.surface import (
    ANGLE,
    DECAY,
    GROWTH,
    LEVEL,
    PRICING,
    Surface,
)
from workers.engines.joint_default.likelihood import log_likelihood
from workers.engines.joint_default.model import Industry
from workers.engines.joint_default.panel import Panel

# Decays that all firms start from, as shares of the largest. Further starts are random.
_FIRST_DECAYS = (0.1, 0.6, 0.01)
_SCOUT_ITERATIONS = 40


def fit_joint(
    panel: Panel,
    names: list[str],
    duan: Fitted,
    *,
    initial_levels: bool,
    starts: int,
    random: np.random.Generator,
    robust: bool = False,
    progress: Progress = no_progress,
) -> Fitted:
    """Fits drift, decay and shock share, and Z₀ with `initial_levels`, to all firms at once."""
    surface = Surface(
        panel, duan.industry, [*_growth(duan), ANGLE, DECAY] + [LEVEL] * initial_levels
    )
    optimum = maximise(
        surface.height,
        surface.parameters,
        _starts(surface, _principal_shares(panel, duan.industry), starts, random),
        with_gradient=surface.height_and_slope,
        scout_iterations=_SCOUT_ITERATIONS,
        progress=stage(progress, 0, 0.95),
    )
    estimates, dependence = two_stage(surface, optimum, duan, robust, stage(progress, 0.95, 1))
    return Fitted(
        surface.industry(surface.point(optimum.values)),
        list(map(labelled, estimates, names)),
        optimum.log_likelihood,
        estimated=len(optimum.values) + panel.size,
        converged=optimum.converged and duan.converged,
        dependence=dependence,
    )


def fit_each(
    panel: Panel,
    names: list[str],
    duan: Fitted,
    *,
    simulated: bool,
    initial_levels: bool,
    starts: int,
    random: np.random.Generator,
    robust: bool = False,
    progress: Progress = no_progress,
) -> Fitted:
    """Fits each firm alone, M included, by its exact likelihood or by the paper's `simulated` one.

    The log-likelihood is the sum of the firms' exact ones in both cases.
    """
    free = [*_growth(duan), ANGLE, DECAY, PRICING] + [LEVEL] * initial_levels
    draws = random.standard_normal(len(panel.times))
    firms, estimates, optima = [], [], []
    for k, name in enumerate(names):
        alone, own = panel.alone(k), duan.industry.take(np.arange(panel.size) == k)
        surface = PaperSurface(alone, own, free, draws) if simulated else Surface(alone, own, free)
        optimum = maximise(
            surface.height,
            surface.parameters,
            _starts(surface, np.array([0.5]), starts, random),
            with_gradient=None if simulated else surface.height_and_slope,
            scout_iterations=_SCOUT_ITERATIONS,
            progress=stage(progress, k / panel.size, (k + 1) / panel.size),
        )
        firms.append(surface.industry(surface.point(optimum.values)))
        done = stage(progress, (k + 1) / panel.size, (k + 1) / panel.size)
        estimates.append(labelled(one_stage(surface, optimum, robust, done), name))
        optima.append(optimum)
    return Fitted(
        _together(firms),
        estimates,
        sum(log_likelihood(panel.alone(k), firm) for k, firm in enumerate(firms)),
        estimated=len(free) * panel.size,
        converged=all(optimum.converged for optimum in optima),
        paper_log_likelihood=sum(best.log_likelihood for best in optima) if simulated else None,
    )


def _growth(duan: Fitted) -> list[int]:
    """The drift is searched for unless it was given to the first stage."""
    return [GROWTH] if len(duan.estimates[0].names) > 1 else []


def _principal_shares(panel: Panel, duan: Industry) -> Vector:
    """Each firm's share in the first principal component of the returns."""
    variances, directions = np.linalg.eigh(return_correlation(panel, duan.volatility)[0])
    return np.clip(0.8 * variances[-1] * directions[:, -1] ** 2, 0.05, 0.9)


def _starts(
    surface: Surface, shares: Vector, count: int, random: np.random.Generator
) -> list[Vector]:
    size, largest = surface.panel.size, surface.max_decay
    starts = [surface.start(shares, largest * part) for part in _FIRST_DECAYS[:count]]
    while len(starts) < count:
        decays = largest * random.random(size) ** 3
        starts.append(surface.start((shares + random.uniform(0, 0.99, size)) / 2, decays))
    return starts


def _together(firms: list[Industry]) -> Industry:
    levels = [firm.initial_levels for firm in firms if firm.initial_levels is not None]
    return Industry(
        np.concatenate([firm.drift for firm in firms]),
        np.concatenate([firm.volatility for firm in firms]),
        np.concatenate([firm.shock_variance for firm in firms]),
        np.concatenate([firm.shock_decay for firm in firms]),
        initial_levels=np.concatenate(levels) if levels else None,
    )
