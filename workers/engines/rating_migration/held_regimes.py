"""Regimes that hold over each period, as snapshots and covariates need.

The passes and the search space are those of `counting_process`, with each period's evidence as the
factor at the period's end.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workers.engines.common.arrays import Cube, Matrix, Vector
from workers.engines.common.control import Progress, stage
from workers.engines.common.estimation.estimates import Estimates
from workers.engines.common.estimation.maximise import Optimum, maximise
from workers.engines.counting_process import recursions
from workers.engines.counting_process.filtering import Posterior, Regimes
from workers.engines.counting_process.fitting import FitOptions, Types
from workers.engines.counting_process.space import Space
from workers.engines.counting_process.structures import Free, Scaled
from workers.engines.rating_migration.constant import Constant
from workers.engines.rating_migration.effects import Effects
from workers.engines.rating_migration.evidence import Evidence
from workers.engines.rating_migration.intervals import intervals

_SCOUTING = 12
# The starts follow the data's good and bad periods, so a few of them do the work of many.
_STARTS_PER_DRAW = 4


@dataclass(frozen=True)
class HeldFit:
    """The regimes have a rate for each of the evidence's types, at the covariates' means."""

    regimes: Regimes
    coefficients: Matrix
    estimates: Estimates
    converged: bool


def smooth_held(evidence: Evidence, regimes: Regimes, shifts: Cube, period: float) -> Posterior:
    """Its moments are the origin and each period's end. `events` and `exposure_years` are 0."""
    steps, still, height, filtered = _forward(evidence, regimes, shifts, period)
    smoothed = filtered.copy()
    smoothed[:-1], _, integrals = recursions.backward(
        regimes.switching, filtered[:-1], filtered[-1], steps[1:], still[1:]
    )
    none, switches = np.zeros_like(regimes.rates), np.maximum(regimes.switching, 0) * integrals
    sojourns = smoothed * steps[:, None]
    return Posterior(height, filtered, smoothed, sojourns, none, none, integrals, switches)


def fit_held(
    constant: Constant,
    effects: Effects,
    types: Types,
    options: FitOptions,
    period: float,
    random: np.random.Generator,
    progress: Progress,
) -> HeldFit:
    surface = _Surface(constant.evidence, _space(constant, types, options, period), effects, period)
    draws = -(-options.starts // _STARTS_PER_DRAW) if options.regimes > 1 else 1
    starts = [_start(constant, surface, random) for _ in range(draws)]
    spaces = [surface.space]
    if options.estimate_initial:
        spaces = [surface.space.starting_in(regime) for regime in range(options.regimes)]
    shares = np.linspace(0, 0.9, len(spaces) + 1)
    surfaces = [replace(surface, space=space) for space in spaces]
    optimum, surface = max(
        (
            (each.climb(starts, stage(progress, *shares[k : k + 2])), each)
            for k, each in enumerate(surfaces)
        ),
        key=lambda found: found[0].log_likelihood,
    )
    regimes, slopes = surface.parts(optimum.values)
    order = surface.space.order(regimes)
    if (order != np.arange(len(order))).any() and options.initial is None:
        regimes = regimes.reordered(order)
        if options.estimate_initial:
            surface = replace(surface, space=replace(surface.space, initial=regimes.initial))
        start = np.append(surface.space.values(regimes), slopes * effects.units)
        optimum = surface.climb([start], stage(progress, 0.9, 1.0))
        regimes, slopes = surface.parts(optimum.values)

    parameters = surface.space.parameters + effects.parameters
    units = np.append(np.ones(len(surface.space.parameters)), effects.units)
    information = optimum.information * np.outer(units, units)
    scores = surface.scores(optimum.values) * units if options.robust else None
    estimates = intervals(parameters, optimum.values / units, information, scores)
    return HeldFit(regimes, effects.coefficients(slopes), estimates, optimum.converged)


@dataclass(frozen=True)
class _Surface:
    """The likelihood over the space's values, and then the coefficients of scaled covariates."""

    evidence: Evidence
    space: Space
    effects: Effects
    period: float

    def parts(self, values: Vector) -> tuple[Regimes, Vector]:
        count = len(self.space.parameters)
        return self.space.regimes(values[:count]), values[count:] / self.effects.units

    def climb(self, starts: Sequence[Vector], progress: Progress) -> Optimum:
        scaled = [
            replace(each, lower=each.lower * unit, upper=each.upper * unit)
            for each, unit in zip(self.effects.parameters, self.effects.units, strict=True)
        ]
        return maximise(
            self._height,
            self.space.parameters + scaled,
            starts,
            with_gradient=self._height_and_gradient,
            scout_iterations=_SCOUTING,
            finalists=2,
            progress=progress,
        )

    def scores(self, values: Vector) -> Matrix:
        """[period, value]: each period's share of the gradient, but for the starting law's."""
        regimes, whole, by_rate, by_effect = self._slopes(values)
        space, count = replace(self.space, initial=regimes.initial), len(self.space.parameters)
        step, still, rows = np.array([self.period]), np.zeros((1, space.size)), []
        for k, own in enumerate(by_rate):
            integrals = recursions.backward(
                regimes.switching, whole.filtered[k : k + 1], whole.smoothed[k + 1], step, still
            )[2]
            part = replace(whole, events=own, integrals=integrals)
            rows.append(space.gradient(values[:count], regimes, part))
        return np.hstack([rows, by_effect])

    def _height(self, values: Vector) -> float:
        regimes, slopes = self.parts(values)
        return _forward(self.evidence, regimes, self.effects.shifts(slopes), self.period)[2]

    def _height_and_gradient(self, values: Vector) -> tuple[float, Vector]:
        regimes, posterior, by_rate, by_effect = self._slopes(values)
        # With no exposure, the space takes `events` for the scores of the log rates.
        posterior = replace(posterior, events=by_rate.sum(axis=0))
        try:
            own = self.space.gradient(values[: len(self.space.parameters)], regimes, posterior)
        except np.linalg.LinAlgError:
            return -np.inf, np.zeros(len(values))
        return posterior.log_likelihood, np.append(own, by_effect.sum(axis=0))

    def _slopes(self, values: Vector) -> tuple[Regimes, Posterior, Cube, Matrix]:
        regimes, slopes = self.parts(values)
        shifts = self.effects.shifts(slopes)
        posterior = smooth_held(self.evidence, regimes, shifts, self.period)
        by_rate = self.evidence.scores(regimes.rates, shifts) * posterior.smoothed[1:, :, None]
        by_effect = self.effects.slopes(by_rate @ self.evidence.members).sum(axis=1)
        return regimes, posterior, by_rate, by_effect / self.effects.units


def _forward(
    evidence: Evidence, regimes: Regimes, shifts: Cube, period: float
) -> tuple[Vector, Matrix, float, Matrix]:
    steps = np.append(0.0, np.full(len(evidence), period))
    still = np.zeros((len(steps), len(regimes.initial)))
    weights = np.vstack([still[:1], evidence.log_weights(regimes.rates, shifts)])
    height, filtered = recursions.forward(regimes.switching, regimes.initial, steps, still, weights)
    return steps, still, height, filtered


def _space(constant: Constant, types: Types, options: FitOptions, period: float) -> Space:
    seen, labels = constant.evidence.types, constant.labels(types.labels)
    present, families = np.unique(types.families[seen], return_inverse=True)
    names = [types.family_names[index] for index in present]
    return Space(
        Scaled(options.regimes, labels, constant.rates, families, names)
        if options.scaled
        else Free(options.regimes, labels, constant.rates),
        # Periods cannot tell a regime much shorter than one of them from a still shorter one.
        max(options.min_regime_duration, period / 4),
        stress=constant.issuer_years * types.stressful[seen],
        initial=options.initial if options.regimes > 1 else np.ones(1),
    )


def _start(constant: Constant, surface: _Surface, random: np.random.Generator) -> Vector:
    """Sorts the periods by their downgrades and defaults, and cuts them into regimes at random."""
    evidence, space = surface.evidence, surface.space
    none = np.zeros(len(surface.effects.units))
    expected = evidence.expected(constant.rates[None], surface.effects.shifts(none))[:, 0]
    # [upgrades or the others, period]
    seen, due = (np.array([x[:, 0], x[:, 1:].sum(axis=1)]) for x in (evidence.observed, expected))
    cuts = np.sort(random.uniform(0.2, 0.95, space.size - 1)) * len(evidence)
    groups = np.split(np.argsort((seen[1] + 1) / (due[1] + 1)), cuts.astype(int))
    ratios = np.array([(seen[:, g].sum(axis=1) + 1) / (due[:, g].sum(axis=1) + 1) for g in groups])
    rates = constant.rates * ratios[:, np.minimum(evidence.families, 1)]
    switching = np.full(len(space.moves[0]), random.uniform(0.2, 1.5) / space.size)
    return np.append(space.values(space.assemble(switching, rates)), none)
