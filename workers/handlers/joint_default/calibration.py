"""`calibrate`: the estimates, and the default matrix beside that of independent firms."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any

from scipy.special import ndtr

from service.models.joint_default.inputs import JointDefaultInputs
from service.models.joint_default.requests import DEFAULT_STARTS, JointDefaultCalibrate
from service.models.joint_default.summaries import JointDefaultSummary
from service.schemas.notices import Notice
from service.tables.core.table import listing
from workers.engines.common.control import stage
from workers.engines.joint_default.defaults.probabilities import integrate_counts, integrate_pairs
from workers.engines.joint_default.estimation.baselines import (
    Fitted,
    fit_correlated,
    fit_independent,
)
from workers.engines.joint_default.estimation.fitting import fit_each, fit_joint
from workers.engines.joint_default.filtering import filter_apart, filter_shocks
from workers.engines.joint_default.model import Industry
from workers.engines.joint_default.panel import Panel
from workers.handlers.common.outcome import Context, Outcome, fit_statistics
from workers.handlers.joint_default.findings import Counting, findings
from workers.handlers.joint_default.history import history
from workers.handlers.joint_default.outlook import Outlook, rough_counts, set_beside
from workers.handlers.joint_default.parameters import panel_of, parameters_of
from workers.handlers.joint_default.uncertainty import Errors

_MATERIAL_PROBABILITY = 1e-4
_MATERIAL_OWN, _FADED_SHARE = 0.01, 0.01
_BELOW_BASELINE = Notice(
    code="below_baseline",
    message="The default of all firms is less than half as likely as for independent firms. Shocks "
    "that wear off before the horizon have this effect, and short samples overstate their decay. "
    "Compare the dynamics correlated_gbm, whose shocks are permanent.",
)


def calibrate(
    request: JointDefaultCalibrate, inputs: JointDefaultInputs, context: Context
) -> Outcome:
    panel, names, progress = panel_of(inputs), inputs.names, context.progress
    robust = request.intervals == "robust"
    baseline = fit_independent(
        panel, names, stage(progress, 0, 0.02), drift=request.drift, robust=robust
    )
    fitted = _fit(request, panel, names, baseline, context)
    apart = request.estimator in ("per_firm", "simulated")
    filtered = (filter_apart if apart else filter_shocks)(panel, fitted.industry)
    parameters = parameters_of(names, fitted.industry, filtered.state, inputs.rate)

    outlook = Outlook.of(names, fitted.industry, filtered.state, inputs.rate)
    law = outlook.at(request.horizon)
    counts = integrate_counts(law, stage(progress, 0.9, 0.95))
    plain_state = filter_shocks(panel, baseline.industry).state
    plain = Outlook.of(names, baseline.industry, plain_state, inputs.rate).at(request.horizon)
    plain_counts = integrate_counts(plain)
    warnings = [*outlook.warnings, *rough_counts(counts), *_warnings(request, fitted, names)]
    material = plain_counts.all_default > max(2 * counts.all_default, _MATERIAL_PROBABILITY)
    if request.dynamics == "shot_noise" and material:
        warnings.append(_BELOW_BASELINE)
    if request.dynamics == "shot_noise":
        warnings += _faded(outlook, request.horizon)

    estimates = fitted.all_estimates
    errors = Errors(outlook, estimates, stage(progress, 0.95, 0.95))
    models: dict[str, Industry] = {request.dynamics: fitted.industry, "gbm": baseline.industry}
    found = history(inputs, filtered, models, context)
    found |= findings(
        request, outlook, errors, counts, Counting(integrate_counts, "error"), context
    )
    ahead = {}
    if context.wants("firms", "pairs", "default_matrix", "default_count"):
        ahead = outlook.tables(law, integrate_pairs(law), counts, "error")
        set_beside(ahead, "baseline", integrate_pairs(plain), plain_counts)
        ahead["firms"] |= found.tables.pop("firms")
    return Outcome(
        parameters=parameters,
        estimates=estimates,
        fit=fit_statistics(
            request.estimator,
            fitted.log_likelihood,
            int(panel.seen.sum()),
            estimated=fitted.estimated,
            terms=int(panel.counted.sum()),
            converged=fitted.converged,
        ),
        summary=JointDefaultSummary(
            **found.figures,
            portfolio_size=len(outlook.names),
            baseline_all_default=plain_counts.all_default,
            baseline_any_default=plain_counts.any_default,
            baseline_log_likelihood=baseline.log_likelihood,
            joint_log_likelihood=filtered.log_likelihood if apart else None,
            paper_log_likelihood=fitted.paper_log_likelihood,
        ),
        tables={**ahead, **found.tables},
        warnings=warnings + found.warnings,
        settings=_settings(request)
        | {"rate": outlook.rate, "rate_is_given": request.rate is not None},
    )


def _fit(
    request: JointDefaultCalibrate,
    panel: Panel,
    names: list[str],
    baseline: Fitted,
    context: Context,
) -> Fitted:
    robust = request.intervals == "robust"
    if request.dynamics == "gbm":
        return baseline
    if request.dynamics == "correlated_gbm":
        return fit_correlated(panel, names, baseline, robust)
    each = partial(fit_each, simulated=request.estimator == "simulated")
    return (fit_joint if request.estimator == "joint" else each)(
        panel,
        names,
        baseline,
        initial_levels=request.fits_initial_shock,
        starts=request.starts or DEFAULT_STARTS,
        random=context.random(),
        robust=robust,
        progress=stage(context.progress, 0.02, 0.9),
    )


def _faded(outlook: Outlook, horizon: float) -> Iterator[Notice]:
    """For a probability that rests on the decay, which is the least known of the estimates."""
    lasting = replace(outlook.industry, shock_decay=0 * outlook.industry.shock_decay)
    fitted, permanent = (
        ndtr(each.at(horizon).limits) for each in (outlook, replace(outlook, industry=lasting))
    )
    if (faded := (permanent > _MATERIAL_OWN) & (fitted < _FADED_SHARE * permanent)).any():
        first = faded.argmax()
        yield Notice(
            code="decay_dominates",
            message="The fitted decay takes away nearly all of the default probability of "
            f"{listing(compress(outlook.names, faded))}. For {outlook.names[first]} it is "
            f"{fitted[first]:.2g}, and {permanent[first]:.2g} if shocks last. A few years of data "
            "overstate the decay: use the dynamics correlated_gbm.",
        )


def _settings(request: JointDefaultCalibrate) -> dict[str, Any]:
    if request.dynamics != "shot_noise":
        return {}
    return {
        "method": request.estimator,
        "initial_shock": "estimated" if request.fits_initial_shock else "stationary",
        "starts": request.starts or DEFAULT_STARTS,
    }


def _warnings(request: JointDefaultCalibrate, fitted: Fitted, names: list[str]) -> Iterator[Notice]:
    if request.estimator in ("per_firm", "simulated"):
        yield Notice(
            code="fitted_apart",
            message="Each firm was fitted alone, which says almost nothing of what it shares with "
            "the others. Do not rely on the joint probabilities: the method joint estimates them.",
        )
    if request.estimator == "simulated":
        yield Notice(
            code="paper_likelihood",
            message="The paper's likelihood holds one random path of the shock, so another seed "
            "gives other estimates. The standard errors do not allow for that.",
        )
    if request.estimator == "joint" and len(names) == 2:
        yield Notice(
            code="two_firms",
            message=f"With only {names[0]} and {names[1]}, the data fixes the product of their "
            "shock shares, and says little of each. A third firm would tell them apart.",
        )
    if fitted.correlation_change > 0:
        yield Notice(
            code="correlation_adjusted",
            message="The pairs' correlations did not form a positive definite matrix, and were "
            f"moved by up to {fitted.correlation_change:.2g}. That happens where firms cover "
            "different dates, or outnumber them; the log-likelihood then means little.",
        )
