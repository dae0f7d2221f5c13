"""A continuous cycle (Koopman, Lucas and Monteiro, 2008): its filter and its fit.

In each period every rate is multiplied by exp(loading × z + Σ coefficient × x), with a loading and
coefficients for each family of moves. z is the hidden AR(1) of `common.factor`. The paper samples
z by importance; here it is integrated on a grid, so the likelihood is exact, and Newton's method
climbs it.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workers.engines.common.arrays import Cube, Matrix, Vector
from workers.engines.common.control import Progress
from workers.engines.common.estimation.estimates import Estimates, Parameter, from_covariance
from workers.engines.common.factor.filtering import MAX_PERSISTENCE, Posterior, smooth
from workers.engines.rating_migration.constant import Constant
from workers.engines.rating_migration.effects import MAX_EFFECT, Effects, loading_names
from workers.engines.rating_migration.evidence import Evidence
from workers.engines.rating_migration.intervals import intervals
from workers.engines.rating_migration.migration import FAMILIES

# Today's expected factor. It moves against the rates' level, which a band must allow for.
FACTOR_MEAN = Parameter("factor_mean")
PERSISTENCE = Parameter("persistence", -MAX_PERSISTENCE, MAX_PERSISTENCE)

_FIRST_LOADINGS = np.array([-0.15, 0.4, 0.4])
_YEARLY_PERSISTENCE = 0.4
_STEPS, _HALVINGS = 60, 12
_NEGLIGIBLE_GAIN = 1e-6
_PROBE = 1e-6
# The evidence's Hessian is so smooth in z that a Gauss rule of this size gives its mean.
_CURVATURE_NODES = 6


@dataclass(frozen=True)
class CycleFit:
    """The rates are those of the evidence's types, at z = 0 and the covariates' means."""

    rates: Vector
    loadings: Vector
    coefficients: Matrix
    persistence: float
    # The last of them is `FACTOR_MEAN`, which follows from the others.
    estimates: Estimates
    converged: bool


def smooth_cycle(
    evidence: Evidence,
    rates: Vector,
    loadings: Vector,
    shifts: Cube,
    persistence: float,
    near: Posterior | None = None,
) -> Posterior:
    """`shifts` [period, 1, family] is what the covariates add to the log rates."""

    def log_weights(nodes: Matrix) -> Matrix:
        return evidence.log_weights(rates[None], shifts + nodes[..., None] * loadings)

    return smooth(log_weights, len(evidence), persistence, near)


def fit_cycle(
    constant: Constant,
    effects: Effects,
    rate_parameters: list[Parameter],
    period: float,
    robust: bool,
    progress: Progress,
) -> CycleFit:
    surface = _Surface(constant.evidence, effects)
    first = _FIRST_LOADINGS[effects.families]
    level = np.log(constant.rates) - _FIRST_LOADINGS[constant.evidence.families] ** 2 / 2
    persistence = min(_YEARLY_PERSISTENCE**period, 0.95)
    point = np.concatenate([level, first, np.zeros(len(effects.units)), [persistence]])
    with np.errstate(all="ignore"):
        point, converged = _climb(surface, point, progress)
        # z and −z fit alike. The one that raises downgrades is reported.
        loadings = surface.parts(point)[1]
        if (loadings[1] or loadings[2] or -loadings[0]) < 0:
            point[len(level) : len(level) + len(first)] *= -1
        posterior = surface.smooth(point)
        scores, information, pull = surface.derivatives(point, posterior)

    rates, loadings, slopes = surface.parts(point)
    bounded = [Parameter(name, -MAX_EFFECT, MAX_EFFECT) for name in loading_names(effects.families)]
    parameters = [*rate_parameters, *bounded, *effects.parameters, PERSISTENCE]
    values = np.concatenate([rates, loadings[effects.families], slopes, point[-1:]])
    # The derivative of each coordinate of the search in its value.
    units = np.concatenate([1 / rates, np.ones(len(first)), effects.units, [1.0]])
    information *= np.outer(units, units)
    by_period = scores * units if robust else None
    is_rate = np.arange(len(values)) < len(rates)
    estimates = intervals(parameters, values, information, by_period, alike=(is_rate, ~is_rate))
    # The sign of z is chosen so that this loading is not negative.
    lowest = np.where(np.array(estimates.names) == "downgrade_loading", 0.0, -np.inf)
    estimates = replace(estimates, lower=np.maximum(estimates.lower, lowest))
    estimates = _with_factor(estimates, posterior.belief().mean, pull * units)
    coefficients = effects.coefficients(slopes)
    return CycleFit(rates, loadings, coefficients, float(point[-1]), estimates, converged)


@dataclass(frozen=True)
class _Surface:
    """A point holds the log rates, the loadings, the scaled coefficients and the persistence."""

    evidence: Evidence
    effects: Effects

    @cached_property
    def bounds(self) -> Vector:
        """On each coordinate's absolute value."""
        effects = np.full(len(self.effects.families) + len(self.effects.units), MAX_EFFECT)
        return np.concatenate([np.full(len(self.evidence.types), 50), effects, [MAX_PERSISTENCE]])

    def parts(self, point: Vector) -> tuple[Vector, Vector, Vector]:
        """The rates, the loadings of all the families, and the coefficients."""
        types, families = len(self.evidence.types), self.effects.families
        loadings = np.zeros(len(FAMILIES))
        loadings[families] = point[types : types + len(families)]
        slopes = point[types + len(families) : -1] / self.effects.units
        return np.exp(point[:types]), loadings, slopes

    def smooth(self, point: Vector, near: Posterior | None = None) -> Posterior:
        rates, loadings, slopes = self.parts(point)
        shifts = self.effects.shifts(slopes)
        return smooth_cycle(self.evidence, rates, loadings, shifts, point[-1], near)

    def derivatives(self, point: Vector, posterior: Posterior) -> tuple[Matrix, Matrix, Vector]:
        """The scores [period, coordinate], minus the Hessian, and the gradient of today's mean z.

        That gradient is the covariance of the last z with the score, which Louis's formula gives
        for a further coordinate whose slope is that z.
        """
        nodes, size = posterior.nodes, len(point) - 1
        by_rate = self._by_rate(point, nodes)
        slopes = np.zeros((*nodes.shape, size + 1))
        slopes[..., : by_rate.shape[2]] = by_rate
        by_family = by_rate @ self.evidence.members
        slopes[..., by_rate.shape[2] : -1] = self._of_effects(
            by_family, by_family * nodes[..., None]
        )
        slopes[-1, :, -1] = nodes[-1]

        curvature = np.zeros((size + 1, size + 1))
        law = posterior.quadrature(_CURVATURE_NODES)
        gradient = self._gradient(point, *law)
        for index, step in enumerate(_PROBE * np.eye(size, size + 1)):
            moved = self._gradient(point + step, *law)
            curvature[index, :-1] = (gradient - moved) / _PROBE
        whole = posterior.information(slopes, (curvature + curvature.T) / 2)
        own = np.delete(np.arange(size + 2), size)
        return posterior.scores(slopes[..., :-1]), whole[np.ix_(own, own)], -whole[size, own]

    def _by_rate(self, point: Vector, nodes: Matrix) -> Cube:
        rates, loadings, slopes = self.parts(point)
        shifts = self.effects.shifts(slopes) + nodes[..., None] * loadings
        return self.evidence.scores(rates[None], shifts)

    def _gradient(self, point: Vector, nodes: Matrix, masses: Matrix) -> Vector:
        """That of the evidence alone, with the factor's law held still."""
        means = np.stack([masses, masses * nodes], axis=1) @ self._by_rate(point, nodes)
        by_family = means @ self.evidence.members
        effects = self._of_effects(by_family[:, :1], by_family[:, 1:])
        return np.append(means[:, 0].sum(axis=0), effects.sum(axis=(0, 1)))

    def _of_effects(self, by_family: Cube, times_factor: Cube) -> Cube:
        coefficients = self.effects.slopes(by_family) / self.effects.units
        return np.concatenate([times_factor[..., self.effects.families], coefficients], axis=2)


def _climb(surface: _Surface, point: Vector, progress: Progress) -> tuple[Vector, bool]:
    """Newton's steps, turned uphill where the surface curves upward, and halved until they gain."""
    posterior = surface.smooth(point)
    for count in range(_STEPS):
        progress(1 - 0.8**count)
        scores, information, _ = surface.derivatives(point, posterior)
        gradient = scores.sum(axis=0)
        if not (np.isfinite(information).all() and np.isfinite(gradient).all()):
            break
        free = (np.abs(point) < surface.bounds) | (gradient * point < 0)
        bends, directions = np.linalg.eigh(information[np.ix_(free, free)])
        step = np.zeros(len(point))
        step[free] = directions @ (gradient[free] @ directions / np.maximum(np.abs(bends), 1e-4))
        if gradient @ step / 2 < _NEGLIGIBLE_GAIN:
            return point, bool(bends[0] > -1e-2)
        step /= max(np.abs(step).max(), 2 * abs(step[-1]) / (1.01 - abs(point[-1])), 1.0)
        for halving in range(_HALVINGS):
            trial = np.clip(point + step / 2**halving, -surface.bounds, surface.bounds)
            reached = surface.smooth(trial, posterior)
            if reached.log_likelihood > posterior.log_likelihood:
                point, posterior = trial, reached
                break
        else:
            return point, bool(gradient @ step < 100 * _NEGLIGIBLE_GAIN)
    return point, False


def _with_factor(estimates: Estimates, mean: float, gradient: Vector) -> Estimates:
    """Adds today's expected factor, with the error that the other estimates give it."""
    cross = np.nan_to_num(estimates.covariance) @ gradient
    own = from_covariance([FACTOR_MEAN], np.array([mean]), np.array([[cross @ gradient]]))
    cross = np.where(np.isnan(estimates.std_errors), np.nan, cross)
    arrays = ("values", "lower", "upper", "at_bound", "identified")
    return replace(
        estimates,
        names=estimates.names + own.names,
        covariance=np.block([[estimates.covariance, cross[:, None]], [cross, own.covariance]]),
        **{name: np.append(getattr(estimates, name), getattr(own, name)) for name in arrays},
    )
