"""What a calibration and an evaluation both say of a panel, at given parameters."""

import math
from itertools import compress

import numpy as np

from service.models.correlated_diffusion.inputs import CorrelatedDiffusionInputs
from service.schemas.notices import Notice
from workers.engines.common.control import Progress
from workers.engines.common.estimation.diagnostics import diagnose
from workers.engines.correlated_diffusion.describe import (
    Changes,
    CommonFactor,
    common_factor,
    describe_changes,
)
from workers.engines.correlated_diffusion.factors import analyse_factors
from workers.engines.correlated_diffusion.panel import Panel, Sums
from workers.engines.correlated_diffusion.process import Process
from workers.handlers.common.diagnostics import diagnostic_tables
from workers.handlers.common.outcome import Columns, Context, Part, with_blanks

# A misfit is told of once it is this large, and this many standard errors from none.
_FAT_KURTOSIS = 1.0
_NOISY_AUTOCORRELATION = 0.1
_SMALL_SHOCKS = 0.8
_STANDARD_ERRORS = 4.0


def describe(
    inputs: CorrelatedDiffusionInputs,
    sums: Sums,
    process: Process,
    context: Context,
    progress: Progress,
) -> Part:
    """Describes the changes from one date to the next, whose `sums` these are."""
    panel = Panel(inputs.values, inputs.steps)
    changes, residuals = describe_changes(panel, sums), describe_changes(panel, sums, process)
    factor = common_factor(sums, process)
    figures = {
        "dates": len(inputs.values),
        "steps_left_out": inputs.steps_left_out,
        "mean_value": np.mean(inputs.values, where=~np.isnan(inputs.values)),
        "min_value": np.nanmin(inputs.values),
        "max_value": np.nanmax(inputs.values),
        "realised_drift": changes.drift,
        "realised_volatility": changes.volatility,
        "realised_autocorrelation": changes.autocorrelation,
        "residual_drift": residuals.drift,
        "residual_volatility": residuals.volatility,
        "residual_autocorrelation": residuals.autocorrelation,
        "residual_excess_kurtosis": residuals.excess_kurtosis,
        "common_factor_autocorrelation": factor.autocorrelation,
    }
    tables = {"common_factor": _factor_table(inputs, sums, factor)}
    if sums.widest > 1 and context.wants("factor_analysis", "loadings"):
        tables |= _factor_analysis(inputs, process, progress)
    if context.wants("diagnostics", "qq"):
        tables |= diagnostic_tables(diagnose(factor.residual))
    return Part(figures, tables, _misfits(residuals, sums, process) + _overstated(factor, process))


def overlap_warning(lag: int) -> Notice:
    return Notice(
        code="overlapping_intervals",
        message=f"With lag {lag} the intervals overlap, and the log-likelihood is the sum of their "
        "log densities. It compares only with others of this lag, and gives no AIC or BIC.",
    )


def _factor_table(inputs: CorrelatedDiffusionInputs, sums: Sums, factor: CommonFactor) -> Columns:
    """A row for the date that the factor starts from, and one for the end of each step."""
    rows = np.append(sums.rows[0], sums.rows + 1)
    moves = ("change", "change_std_error", "brownian_change", "residual")
    return {
        **{role: moments[rows] for role, moments in inputs.time_column.items()},
        "common_factor": np.append(0.0, np.cumsum(factor.change)),
        "portfolio_size": np.append(0, sums.counts.astype(int)),
        **{name: with_blanks(np.append(np.nan, getattr(factor, name))) for name in moves},
    }


def _factor_analysis(
    inputs: CorrelatedDiffusionInputs, process: Process, progress: Progress
) -> dict[str, Columns]:
    factors = analyse_factors(Panel(inputs.values, inputs.steps), process, progress)
    loadings = factors.loadings
    return {
        "factor_analysis": {
            "factor": np.arange(1, len(loadings) + 1),
            "variance_explained": factors.variance_explained,
            "min_loading": loadings.min(axis=1),
            "max_loading": loadings.max(axis=1),
            "mean_loading": loadings.mean(axis=1),
            "std_loading": loadings.std(axis=1),
        },
        "loadings": {
            "name": list(compress(inputs.names, factors.included)),
            **{f"loading_{k}": loading for k, loading in enumerate(loadings, start=1)},
        },
    }


def _overstated(factor: CommonFactor, process: Process) -> list[Notice]:
    """With one σ for all, only a high ρ can make a calm name's own shocks small."""
    if process.structure != "own_correlation" or not factor.varies:
        return []
    size = float(np.nanstd(factor.residual, ddof=1))
    if size > min(_SMALL_SHOCKS, 1 - _STANDARD_ERRORS / math.sqrt(2 * len(factor.residual))):
        return []
    message = (
        f"The common shocks in the data are {size:.2f} times the size that the parameters give "
        "them. The names differ in volatility, and own_correlation takes that for correlation, so "
        "it overstates their risk and their dependence. Use the structure own_both."
    )
    return [Notice(code="common_shock_overstated", message=message)]


def _misfits(residuals: Changes, sums: Sums, process: Process) -> list[Notice]:
    # Products of two names' residuals have correlation ρ², so n names count for fewer.
    shared = 1 + (sums.widest - 1) * process.correlation**2
    margin = _STANDARD_ERRORS * math.sqrt(shared / sums.observations)
    warnings = []
    if residuals.excess_kurtosis > max(_FAT_KURTOSIS, math.sqrt(24) * margin):
        warnings.append(
            Notice(
                code="fat_tails",
                message=f"The residuals have excess kurtosis {residuals.excess_kurtosis:.1f}, so "
                "large moves are likelier than the model's probabilities say. Robust "
                "intervals allow for that in the estimates, but not in the forecasts.",
            )
        )
    if abs(residuals.autocorrelation) > max(_NOISY_AUTOCORRELATION, margin):
        warnings.append(
            Notice(
                code="autocorrelated_residuals",
                message=f"One-step residuals have autocorrelation {residuals.autocorrelation:.2f}, "
                "where the model has none. If noise or stale values are the cause, a longer lag "
                "lessens their effect on the estimates.",
            )
        )
    return warnings
