"""Fitting and filtering hidden regimes, as `counting-process` and `rating-migration` both do it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.special import xlogy

from service.models.counting_process.options import RegimeOptions, Timing
from service.schemas.notices import Notice
from service.schemas.results import Fit
from workers.engines.common.arrays import Flags, Vector
from workers.engines.common.control import Progress, stage
from workers.engines.common.estimation.estimates import Estimates, Parameter, from_covariance
from workers.engines.common.regimes.markov import ChainPath
from workers.engines.counting_process.ascent import Fitted
from workers.engines.counting_process.filtering import Posterior, Regimes, smooth, ties_distort
from workers.engines.counting_process.fitting import (
    FitOptions,
    Types,
    fit_one_regime,
    fit_regimes,
)
from workers.engines.counting_process.record import Record
from workers.handlers.common.dispersion import overdispersion
from workers.handlers.common.misfit import likelihood_misfit
from workers.handlers.common.outcome import Columns, Context, fit_statistics
from workers.handlers.common.regimes import (
    belief_warnings,
    probability_columns,
    regime_columns,
    unseen_regimes,
)

# With fewer expected switches than this, a switching rate's normal interval is only a rough guide.
_FEW_SWITCHES = 6
# The test of dispersion takes about a period a year, with at least so many events in each.
_FEWEST_PERIODS, _EVENTS_PER_PERIOD = 8, 4

_INITIAL_IS_PAST = Notice(
    code="initial_is_not_today",
    message="parameters.initial is the regimes' law when the data starts, and not today's. To "
    "evaluate without data, name this job in parameters, or set belief to the probabilities in "
    "table regimes.",
)
_TIES_DISTORT = Notice(
    code="tied_events",
    message="So many events share a time that the filter explains them by regimes that last an "
    'instant, which distorts the results. Set timing to "interval".',
)


@dataclass(frozen=True, kw_only=True)
class Hidden:
    """The regimes, given or estimated, and what the record says of them."""

    regimes: Regimes
    timing: Timing = "exact"
    given_belief: Sequence[float] | None = None
    posterior: Posterior | None = None
    fit: Fit | None = None
    estimates: list[Estimates] = field(default_factory=list)
    baseline: Fit | None = None
    warnings: list[Notice] = field(default_factory=list)
    # The regimes, from 1, that the data behind the parameters never visited; None if not known.
    unseen: list[int] | None = None

    @property
    def belief(self) -> Vector:
        """The regimes' law today."""
        if self.posterior:
            return self.posterior.filtered[-1]
        return np.array(self.given_belief, float) if self.given_belief else self.regimes.initial

    @property
    def figures(self) -> dict[str, Any]:
        """The fields of `RegimeFigures`."""
        figures = {"stress_probability": self.belief[-1]} if len(self.belief) > 1 else {}
        for name in ("log_likelihood", "aic", "bic") if self.baseline else ():
            figures[f"baseline_{name}"] = getattr(self.baseline, name)
        return figures

    @property
    def settings(self) -> dict[str, Any]:
        """With what a request that names this result inherits."""
        belief = self.belief.tolist()
        return {"timing": self.timing, "belief": belief, "unseen_regimes": self.unseen}

    def overdispersion(self, record: Record, counted: Flags, what: str) -> list[Notice]:
        """Tests the sum of the `counted` types, against its mean given the smoothed regimes."""
        assert self.posterior is not None
        observed = record.counts @ counted.astype(float)
        hazards = record.hazards(self.regimes.rates * counted)
        expected = (self.posterior.sojourns * hazards).sum(axis=1)
        count = min(max(record.years, _FEWEST_PERIODS), observed.sum() / _EVENTS_PER_PERIOD)
        firsts = record.periods(max(round(count), 1))
        by_period = np.add.reduceat(observed, firsts), np.add.reduceat(expected, firsts)
        return overdispersion(*by_period, what, "More regimes may fit better.")

    def misfit(self, record: Record, what: str = "events") -> list[Notice]:
        """Tests what one multiplier on all rates would gain, given the smoothed regimes."""
        assert self.posterior is not None
        seen = float(record.events.sum())
        expected = float((self.regimes.rates * self.posterior.exposure_years).sum())
        if not expected:
            return []
        gain = xlogy(seen, seen / expected) - seen + expected
        finding = f"it has {seen:,.0f} {what} where {expected:,.1f} are expected"
        return likelihood_misfit(gain, max(seen, expected), 1, finding)

    def path_columns(self) -> Columns:
        """The regimes' probabilities in table `path`."""
        assert self.posterior is not None
        return probability_columns(self.posterior.filtered, self.posterior.smoothed)

    def regime_columns(self) -> Columns:
        return regime_columns(self.regimes.switching, self.belief)


def filter_hidden(
    record: Record | None,
    regimes: Regimes,
    timing: Timing,
    progress: Progress,
    *,
    belief: Sequence[float] | None = None,
    unseen: list[int] | None = None,
) -> Hidden:
    """At given parameters, with a record, or else with the request's `belief` if it has one."""
    if record is None:
        warnings = [] if belief else belief_warnings(regimes.switching, regimes.initial)
        return Hidden(
            regimes=regimes, timing=timing, given_belief=belief, warnings=warnings, unseen=unseen
        )
    if timing == "interval":
        record = record.as_intervals()
    posterior = smooth(record, regimes, stage(progress, 0.0, 0.9))
    distorted = ties_distort(record, regimes, stage(progress, 0.9, 0.9))
    return Hidden(
        regimes=regimes,
        timing=timing,
        posterior=posterior,
        fit=fit_statistics("filter", posterior.log_likelihood, int(record.events.sum())),
        warnings=[_TIES_DISTORT] * distorted,
        unseen=unseen_regimes(posterior.smoothed) if unseen is None else unseen,
    )


def fit_options(options: RegimeOptions, *, scaled: bool, robust: bool) -> FitOptions:
    return FitOptions(
        regimes=options.regimes,
        scaled=scaled,
        initial=np.array(options.initial) if isinstance(options.initial, list) else None,
        estimate_initial=options.initial == "estimated",
        min_regime_duration=options.min_regime_duration,
        starts=options.starts,
        by_interval=None if options.timing is None else options.timing == "interval",
        robust=robust,
    )


def fit_hidden(
    record: Record,
    types: Types,
    options: RegimeOptions,
    context: Context,
    *,
    scaled: bool = False,
    robust: bool = False,
) -> Hidden:
    """At the maximum of the likelihood, beside the fit of one regime."""
    fitting = fit_options(options, scaled=scaled, robust=robust)
    fitted = fit_regimes(record, types, fitting, context.random(), stage(context.progress, 0, 0.95))
    estimates = [fitted.estimates]
    if fitting.estimate_initial and fitting.regimes > 1:
        shares = [Parameter(f"initial{k}", 0.0, 1.0) for k in range(2, fitting.regimes + 1)]
        unknown = np.full((len(shares), len(shares)), np.nan)
        estimates.append(from_covariance(shares, fitted.regimes.initial[1:], unknown))
    events = int(record.events.sum())

    def statistics(of: Fitted, groups: list[Estimates]) -> Fit:
        count = sum(len(group.names) for group in groups)
        return fit_statistics(
            "mle", of.log_likelihood, events, estimated=count, converged=of.converged
        )

    constant = fit_one_regime(record, types.labels)
    fit, baseline = statistics(fitted, estimates), statistics(constant, [constant.estimates])
    if fitted.by_interval:
        record = record.as_intervals()
    tick = stage(context.progress, 0.95, 0.95)
    posterior = smooth(record, fitted.regimes, tick)
    distorted = options.timing == "exact" and ties_distort(record, fitted.regimes, tick)
    warnings = [_TIES_DISTORT] * distorted
    if fitting.regimes > 1:
        warnings += fit_warnings(fitted, posterior, fit, baseline, options)
    return Hidden(
        regimes=fitted.regimes,
        timing="interval" if fitted.by_interval else "exact",
        posterior=posterior,
        fit=fit,
        estimates=estimates,
        baseline=baseline,
        warnings=warnings,
        unseen=unseen_regimes(posterior.smoothed),
    )


def fit_warnings(
    fitted: Fitted, posterior: Posterior, fit: Fit, baseline: Fit, options: RegimeOptions
) -> Iterator[Notice]:
    """What a reader of a fit of several regimes should know, beyond the estimates' flags."""
    if fitted.by_interval and options.timing is None:
        yield Notice(
            code="read_by_interval",
            message="So many events share a time that the exact likelihood would explain them by "
            'regimes that last an instant. The fit uses timing "interval": the regime holds from '
            "each time in the data to the next.",
        )
    if options.initial != "stationary":
        yield _INITIAL_IS_PAST
    if not fitted.ordered:
        yield Notice(
            code="regimes_unordered",
            message="With this initial law the likelihood peaks where the regimes do not run from "
            'calm to stressed. Read their rates, or set initial to "estimated".',
        )
    if fit.bic is not None and baseline.bic is not None and fit.bic >= baseline.bic:
        yield Notice(
            code="one_regime_suffices",
            message=f"One regime has a BIC of {baseline.bic:.1f}, against {fit.bic:.1f} for "
            f"{options.regimes}: the data gives little evidence of that many.",
        )
    switches = posterior.switches.sum()
    if switches < _FEW_SWITCHES:
        yield Notice(
            code="few_switches",
            message=f"The data holds about {switches:.1f} switches of regime, so the switching "
            "rates, and all that looks through the cycle, rest on little.",
        )


def latent_columns(path: ChainPath, years: float) -> dict[str, np.ndarray]:
    """A simulation's regime from each switch on, and at the end."""
    times = np.append(path.times, years)
    return {"time": times, "regime": path.at(times) + 1}
