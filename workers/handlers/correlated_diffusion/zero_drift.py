"""The likelihood-ratio test of zero drift, and the choice of where its p-value comes from."""

from scipy.special import chdtrc

from service.models.correlated_diffusion.requests import CorrelatedDiffusionCalibrate
from service.schemas.notices import Notice
from workers.engines.common.control import Progress
from workers.engines.correlated_diffusion.bootstrap import Bootstrap, zero_drift_p_value
from workers.engines.correlated_diffusion.fitting import Peak, find_peak
from workers.engines.correlated_diffusion.layout import DRIFT_PARAMETERS
from workers.engines.correlated_diffusion.panel import Panel, Sums
from workers.engines.correlated_diffusion.process import Structure
from workers.handlers.common.outcome import Context, Part

DEFAULT_REPLICATIONS = 499
_FEWEST_REPLICATIONS = 99
# From these sizes on, χ² rejects a true zero drift in about 6% of panels or fewer, at 5%.
_WIDE_NAMES = 30
_LONG_INTERVALS = 20
# The values that a bootstrap may draw unasked. Fitting a date costs as much as drawing several,
# and ten times that where uneven steps call for a search.
_BUDGET = 100_000_000
_DATE_COST = 20
# A climb among names' own parameters passes over the values this often, at a fixed cost of so many.
_CLIMB_COST, _CLIMB_OVERHEAD = 100, 8_000


def compare_with_zero_drift(
    request: CorrelatedDiffusionCalibrate,
    panel: Panel,
    sums: Sums,
    peak: Peak,
    context: Context,
    progress: Progress,
) -> Part:
    if request.dynamics == "zero_drift" or peak.correlation == "singular":
        return Part()
    terms, structure = len(DRIFT_PARAMETERS[request.dynamics]), peak.process.structure
    null = find_peak(sums, "zero_drift", lambda _: progress(0.0), structure)
    if null.correlation == "singular":
        return Part()
    statistic = max(2 * (peak.log_likelihood - null.log_likelihood), 0.0)
    chi_squared = None if request.lag > 1 else chdtrc(terms, statistic)
    reliable = _chi_squared_holds(request, sums)
    replications = request.bootstrap_replications
    if replications is None:
        replications = 0 if reliable else _affordable(panel, sums, structure)
    p_value, warnings = chi_squared, []
    if replications:
        bootstrap = Bootstrap(panel, request.lag, replications, context.random())
        p_value = zero_drift_p_value(bootstrap, null.process, request.dynamics, statistic, progress)
    elif not reliable:
        warnings.append(_not_bootstrapped(request.lag))
    if p_value is not None and p_value > 0.05:
        warnings.append(
            Notice(
                code="drift_not_significant",
                message=f"Zero drift is not rejected (p = {p_value:.3f}): random walks could have "
                "made these series, and the drift's intervals may be too narrow.",
            )
        )
    figures = {
        "baseline_log_likelihood": null.log_likelihood,
        "likelihood_ratio_statistic": statistic,
        "likelihood_ratio_p_value": p_value,
        "chi_squared_p_value": chi_squared,
    }
    return Part(figures, {}, warnings, {"p_value_replications": replications})


def _chi_squared_holds(request: CorrelatedDiffusionCalibrate, sums: Sums) -> bool:
    wide = request.dynamics == "constant_drift" or sums.counts.mean() >= _WIDE_NAMES
    return bool(wide and len(sums.counts) >= _LONG_INTERVALS and request.lag == 1)


def _affordable(panel: Panel, sums: Sums, structure: Structure) -> int:
    cost = panel.values.size + len(sums.counts) * _DATE_COST * (1 if sums.is_even else 10)
    if structure != "common":
        cost = _CLIMB_COST * (panel.values.size + _CLIMB_OVERHEAD)
    replications = min(_BUDGET // cost, DEFAULT_REPLICATIONS)
    return replications if replications >= _FEWEST_REPLICATIONS else 0


def _not_bootstrapped(lag: int) -> Notice:
    finding = (
        "is withheld, because χ² does not hold for overlapping intervals"
        if lag > 1
        else "is that of χ², which is too small in so narrow or short a panel"
    )
    return Notice(
        code="p_value_not_bootstrapped",
        message=f"The p-value of zero drift {finding}. Set bootstrap_replications to "
        f"{DEFAULT_REPLICATIONS} to bootstrap it.",
    )
