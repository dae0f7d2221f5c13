"""Maximum likelihood for the hidden regimes, which the slides take as given.

One regime has a closed form: each rate is its events over its exposure. With more, scouts find the
hills, and the shared optimiser climbs the exact likelihood with its exact gradient.

When three or more events share a time, that likelihood has no global maximum: a regime with a huge
rate, entered for an instant, gains without limit, however slow the switching. The estimate is then
the best maximum that needs no such switches. If there is none, the record is read by interval.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import xlogy

from workers.engines.common.arrays import Flags, Integers, Matrix, Vector
from workers.engines.common.control import Progress, no_progress, stage
from workers.engines.common.estimation.estimates import Parameter, from_covariance
from workers.engines.common.estimation.robust import robust
from workers.engines.common.regimes.markov import allowed_moves, rate_names
from workers.engines.counting_process.ascent import Fitted, climb
from workers.engines.counting_process.em_starts import random_starts, scout
from workers.engines.counting_process.filtering import Regimes, ties_distort
from workers.engines.counting_process.record import Record
from workers.engines.counting_process.scores import constant_rate_scores, regime_scores
from workers.engines.counting_process.space import Space
from workers.engines.counting_process.structures import Free, Scaled

# A record with over four times so many moments is first climbed on a copy with so many.
_REHEARSAL_MOMENTS, _REHEARSAL_MOMENTS_PER_YEAR = 2_000, 50


@dataclass(frozen=True)
class Types:
    """How a fit treats each type of event."""

    # What follows `rate1` in the name of an estimate.
    labels: Sequence[str]
    # True for the types whose frequency makes a regime stressed.
    stressful: Flags
    # Types that tend to move together share a family, a place in `family_names`.
    families: Integers
    family_names: Sequence[str]


@dataclass(frozen=True, kw_only=True)
class FitOptions:
    """What to fit, and how."""

    regimes: int
    scaled: bool = False
    # The starting law, if it is given. Otherwise it is the stationary one, or is estimated.
    initial: Vector | None = None
    estimate_initial: bool = False
    min_regime_duration: float = 1 / 12
    starts: int = 24
    # None reads events at their moments, unless ties distort that fit.
    by_interval: bool | None = None
    robust: bool = False


def fit_one_regime(record: Record, labels: Sequence[str], *, widened: bool = False) -> Fitted:
    """Constant rates N/T, with variance N/T², or `widened` to the robust one."""
    seen = np.flatnonzero(record.events)
    events, exposure_years = record.events[seen], record.exposure_years[seen]
    rates = events / exposure_years
    parameters = [Parameter(f"rate1{labels[index]}", 0.0, log=True) for index in seen.tolist()]
    estimates = from_covariance(parameters, rates, np.diag(rates / exposure_years))
    if widened and seen.size:
        scores = constant_rate_scores(record.of_types(seen), rates)
        estimates = robust(estimates, parameters, scores)
    return Fitted(
        Regimes(np.zeros((1, 1)), _with_zeros(rates[None], seen, len(labels)), np.ones(1)),
        estimates,
        float((xlogy(events, rates) - events).sum() + record.constant),
        converged=True,
    )


def fit_regimes(
    record: Record,
    types: Types,
    options: FitOptions,
    random: np.random.Generator,
    progress: Progress = no_progress,
) -> Fitted:
    """Fits the options's number of regimes."""
    if options.regimes == 1:
        constant = fit_one_regime(record, types.labels, widened=options.robust)
        return replace(constant, by_interval=bool(options.by_interval))
    seen = np.flatnonzero(record.events)
    record = record.of_types(seen).without_empty_steps()
    space, hills = _find_hills(record, types, seen, options, random, stage(progress, 0.0, 0.2))
    moments = max(_REHEARSAL_MOMENTS, int(_REHEARSAL_MOMENTS_PER_YEAR * record.years))
    if len(record.steps) > 4 * moments:
        hills = [climb(record.coarsened(moments), space, hills, stage(progress, 0.2, 0.3)).regimes]
    fitted = None
    if options.by_interval is None:
        fitted = _sound_maximum(record, space, hills, stage(progress, 0.3, 0.9))
    if fitted is None:
        reading = record if options.by_interval is False else record.as_intervals()
        start = 0.9 if options.by_interval is None else 0.3
        fitted = climb(reading, space, hills, stage(progress, start, 1.0))
    if options.robust and fitted.space:
        reading = record.as_intervals() if fitted.by_interval else record
        scores = regime_scores(reading, fitted.space, fitted.estimates.values)
        fitted = replace(fitted, estimates=robust(fitted.estimates, space.parameters, scores))
    rates = _with_zeros(fitted.regimes.rates, seen, len(types.labels))
    return replace(fitted, regimes=replace(fitted.regimes, rates=rates))


def _sound_maximum(
    record: Record, space: Space, hills: list[Regimes], progress: Progress
) -> Fitted | None:
    """The best maximum of the exact likelihood that ties do not distort, if the hills have one."""
    if ties_distort(record, hills[0], stage(progress, 0.0, 0.0)):
        return None
    fitted, tick = climb(record, space, hills, progress), stage(progress, 1.0, 1.0)
    if not ties_distort(record, fitted.regimes, tick):
        return fitted
    climbs = (climb(record, space, [hill], tick) for hill in hills if len(hills) > 1)
    sound = (each for each in climbs if not ties_distort(record, each.regimes, tick))
    return max(sound, key=lambda each: each.log_likelihood, default=None)


def named_values(regimes: Regimes, types: Types, exposure_years: Vector) -> dict[str, float]:
    """What the estimates of either structure stand for in a known model, by name."""
    size = len(regimes.initial)
    regimes = regimes.reordered(np.argsort(regimes.rates @ (exposure_years * types.stressful)))
    moves, pooled = allowed_moves(size), regimes.rates.mean(axis=0)
    values = dict(zip(rate_names(moves), regimes.switching[moves].tolist(), strict=True))
    scaled = Scaled(size, types.labels, pooled, types.families, types.family_names)
    for structure in (Free(size, types.labels, pooled), scaled):
        with np.errstate(all="ignore"):
            numbers = structure.values(regimes.rates).tolist()
        values.update(zip((each.name for each in structure.parameters), numbers, strict=True))
    return values


def _find_hills(
    record: Record,
    types: Types,
    seen: Integers,
    options: FitOptions,
    random: np.random.Generator,
    progress: Progress,
) -> tuple[Space, list[Regimes]]:
    labels = [types.labels[index] for index in seen]
    pooled = record.events / record.exposure_years
    present, families = np.unique(types.families[seen], return_inverse=True)
    names = [types.family_names[index] for index in present]
    space = Space(
        Scaled(options.regimes, labels, pooled, families, names),
        options.min_regime_duration,
        stress=record.exposure_years * types.stressful[seen],
        initial=options.initial,
        estimate_initial=options.estimate_initial,
    )
    starts = random_starts(record, space, families, options.starts, random)
    if options.scaled:
        return space, scout(record, space, starts, progress)
    if len(present) < len(seen):
        # The free model holds the scaled one, whose few parameters make its hills easy to find.
        starts += scout(record, space, starts, stage(progress, 0.0, 0.5))
    space = replace(space, structure=Free(options.regimes, labels, pooled))
    return space, scout(record, space, starts, stage(progress, 0.5, 1.0))


def _with_zeros(rates: Matrix, seen: Integers, types: int) -> Matrix:
    whole = np.zeros((len(rates), types))
    whole[:, seen] = rates
    return whole
