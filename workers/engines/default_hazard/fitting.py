"""Maximum likelihood: first with no factor, which is concave, and from there with one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Literal

import numpy as np

from workers.engines.common.arrays import Flags, Vector
from workers.engines.common.control import Progress, no_progress
from workers.engines.common.estimation.estimates import Parameter
from workers.engines.common.factor.filtering import MAX_PERSISTENCE
from workers.engines.default_hazard.ascent import Search
from workers.engines.default_hazard.design import Term, check_design
from workers.engines.default_hazard.likelihood import LOADING, PERSISTENCE, Panel, Point

Dynamics = Literal["independent", "autoregressive", "none"]

MAX_LOADING = 5.0
# A factor that adds less than this to the log-likelihood has a loading of 0.
_NO_GAIN = 1e-6
# At an optimum, a further Newton step moves no row's index by anything like this.
_RUNAWAY = 0.01


@dataclass(frozen=True)
class Fit:
    """`search` and its points have the design centred on `centre`, which `values` undoes."""

    search: Search
    centre: Vector
    parameters: Sequence[Parameter]
    # Which of the parameters were estimated.
    free: Flags
    point: Point
    # The best with no factor.
    baseline: Point
    converged: bool
    # The parameters that run off to infinity, because a covariate separates the defaults.
    separating: Flags

    @property
    def uncentring(self) -> np.ndarray:
        """The matrix that takes the search's values to the model's."""
        matrix, segments = np.eye(len(self.free)), self.search.panel.segment_count
        matrix[:segments, segments:LOADING] = -self.centre
        return matrix

    @property
    def values(self) -> Vector:
        return self.uncentring @ self.point.values


def parameters_of(intercepts: Sequence[str], terms: Sequence[Term]) -> list[Parameter]:
    """From the intercepts' names. The slopes have no bounds until their direction is known."""
    return [
        *map(Parameter, [*intercepts, *(name for term in terms for name in term.names)]),
        Parameter("loading", 0, MAX_LOADING),
        Parameter("persistence", -MAX_PERSISTENCE, MAX_PERSISTENCE),
    ]


def fit(
    panel: Panel,
    intercepts: Sequence[str],
    terms: Sequence[Term],
    dynamics: Dynamics,
    progress: Progress = no_progress,
) -> Fit:
    """Each segment must have both a default and a survivor."""
    parameters = parameters_of(intercepts, terms)
    check_design(panel, [name for term in terms for name in term.names])
    centre = panel.design.mean(axis=0)
    lower, upper = np.array([(p.lower, p.upper) for p in parameters]).T
    # The likelihood is even in the loading, so a bound at 0 would only trap the search.
    lower[LOADING] = -MAX_LOADING
    calls = count()
    search = Search(
        replace(panel, design=panel.design - centre),
        lower,
        upper,
        lambda: progress(1 - 0.93 ** next(calls)),
    )
    linear = np.arange(len(parameters)) < len(parameters) - 2
    search, baseline, converged = _without_factor(search, terms, linear)
    bounds = zip(parameters[:LOADING], search.lower, search.upper, strict=False)
    parameters[:LOADING] = [replace(p, lower=low, upper=high) for p, low, high in bounds]
    free = np.append(linear[:LOADING], [dynamics != "none", dynamics == "autoregressive"])
    point, separating = baseline, _separating(search, baseline, linear)
    if dynamics != "none":
        point, converged = _with_factor(search, baseline, free)
    return Fit(search, centre, parameters, free, point, baseline, converged, separating)


def _without_factor(
    search: Search, terms: Sequence[Term], linear: Flags
) -> tuple[Search, Point, bool]:
    """Each monotone curve in turn takes the direction that fits better."""
    panel, start = search.panel, np.zeros(len(linear))
    rates = panel.by_segment(panel.defaults) / panel.by_segment(panel.obligors)
    start[: panel.segment_count] = panel.link.quantile(rates)
    ends = panel.segment_count + np.cumsum([len(term.names) for term in terms], dtype=int)
    curves = [slice(end - len(t.names), end) for t, end in zip(terms, ends, strict=True) if t.knots]
    if not curves:
        return search, *search.climb(search.at(start), linear)
    for slopes in curves:
        lower, upper = search.lower.copy(), search.upper.copy()
        lower[slopes] = upper[slopes] = 0
        ways = replace(search, lower=lower), replace(search, upper=upper)
        climbs = [(way, *way.climb(way.at(start), linear)) for way in ways]
        search, point, converged = max(climbs, key=lambda climb: climb[1].log_likelihood)
    return search, point, converged


def _separating(search: Search, point: Point, linear: Flags) -> Flags:
    """Newton's steps shrink to nothing at an optimum, but keep their length on the way to ±∞."""
    panel = search.panel
    for _ in range(2):
        step = search.newton_step(point, linear)[0]
        if not (longest := np.abs(panel.index(step)).max()) > _RUNAWAY:
            return np.zeros(len(step), bool)
        point = search.at(point.values + step)
    reach = np.concatenate([np.ones(panel.segment_count), np.ptp(panel.design, axis=0), [0, 0]])
    return np.abs(step) * reach > 1e-3 * longest


def _with_factor(search: Search, baseline: Point, free: Flags) -> tuple[Point, bool]:
    loading, persistence = _moments(baseline)
    start = baseline.values / np.sqrt(1 - search.panel.link.asset_correlation(loading))
    # A weak factor may show only as a slow one.
    for guess in (persistence, 0.8) if free[PERSISTENCE] else (0.0,):
        start[LOADING:] = loading, guess
        point, converged = search.climb(search.at(start), free)
        if point.log_likelihood > baseline.log_likelihood + _NO_GAIN:
            if point.values[LOADING] > 0:
                return point, converged
            mirrored = point.values.copy()
            mirrored[LOADING] *= -1
            return search.at(mirrored), converged
    return baseline, bool(point.log_likelihood > baseline.log_likelihood - 1e-3)


def _moments(baseline: Point) -> tuple[float, float]:
    """A loading and a persistence, from each period's own shift of the index."""
    panel = baseline.panel
    rates = panel.link.cdf(panel.index(baseline.values))
    obligors, observed, expected = map(
        panel.by_period, (panel.obligors, panel.defaults, panel.obligors * rates)
    )
    seen, fitted = (panel.link.quantile((n + 0.5) / (obligors + 1)) for n in (observed, expected))
    shifts = seen - fitted - (seen - fitted).mean()
    persistence = shifts[1:] @ shifts[:-1] / (shifts @ shifts + 1e-12)
    return float(np.clip(shifts.std(), 0.05, 1.5)), float(persistence)
