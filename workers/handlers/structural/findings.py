"""The summary and the tables that a calibration and an evaluation share."""

from typing import Any

import numpy as np

from service.models.shared.inputs import Inputs
from service.models.structural.inputs import StructuralInputs
from service.models.structural.inputs.maturity import Request
from service.models.structural.requests import DEFAULT_MATURITY, StructuralSimulate
from service.models.structural.summaries import StructuralSummary
from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.diagnostics import diagnose
from workers.engines.common.merton.firm import Firm
from workers.engines.structural.assessment import Banded, State, assess
from workers.engines.structural.kalman import smooth
from workers.engines.structural.process import Process
from workers.handlers.common.diagnostics import diagnostic_tables
from workers.handlers.common.outcome import Columns, Outcome, with_blanks
from workers.handlers.structural.notices import jump_notices, model_notices

_PATH = (
    "asset_value",
    "smoothed_asset_value",
    "distance_to_default",
    "default_probability",
    "risk_neutral_default_probability",
    "equity_value",
    "debt_value",
    "credit_spread",
)
_TERM_STRUCTURE = (
    "default_probability",
    "survival_probability",
    "risk_neutral_default_probability",
    "distance_to_default",
    "debt_value",
    "credit_spread",
)


def firm_of(request: Request, inputs: StructuralInputs) -> Firm:
    terms = inputs.debt, inputs.rate, inputs.maturity, request.payout, request.barrier_ratio
    return Firm(inputs.years, inputs.equity, *terms, request.financing)


def maturity_setting(
    request: Request | StructuralSimulate, inputs: Inputs | None
) -> dict[str, Any]:
    """The maturity that was applied, unless a column gave it."""
    if inputs and "maturity" in inputs.settings["roles"]:
        return {}
    return {"maturity": request.maturity or DEFAULT_MATURITY}


def findings(
    firm: Firm,
    process: Process,
    state: State,
    horizons: list[float],
    inputs: StructuralInputs | None,
    covariance: Matrix | None = None,
    **tests: float,
) -> Outcome:
    """An outcome with no parameters or fit yet. With `inputs` it has the path and its checks."""
    last = len(firm.times) - 1
    dated = np.arange(last + 1) if inputs else np.array([last])
    rows = np.append(dated, np.full(len(horizons), last))
    maturity = np.append(firm.maturity[dated], horizons)
    risk = assess(firm, process, state, rows, maturity, covariance)

    def columns(names: tuple[str, ...], part: slice | int) -> dict[str, Any]:
        parts = (_banded(name, getattr(risk, name)) for name in names)
        return {name: values[part] for named in parts for name, values in named.items()}

    figures = columns(_PATH, len(dated) - 1)
    summary = StructuralSummary(
        **{
            name: value for name, value in figures.items() if name in StructuralSummary.model_fields
        },
        maturity=firm.maturity[-1],
        log_likelihood_error=state.likelihood_error,
        **tests,
    )
    warnings = list(model_notices(firm, process, state, risk))
    term_structure = {"horizon": horizons, **columns(_TERM_STRUCTURE, slice(len(dated), None))}
    tables: dict[str, Columns] = {"term_structure": term_structure}
    if inputs:
        residuals = smooth(firm, process).residuals
        warnings += jump_notices(next(iter(inputs.time_column.values())), residuals)
        path = {
            **inputs.time_column,
            "equity": with_blanks(firm.equity),
            **debt_columns(firm),
            **columns(_PATH, slice(len(dated))),
            **curve_columns(firm, process),
            "residual": with_blanks(residuals),
        }
        tables = {"path": path, **tables, **diagnostic_tables(diagnose(residuals))}
    return Outcome(parameters=None, summary=summary, tables=tables, warnings=warnings)


def debt_columns(firm: Firm) -> dict[str, Vector]:
    """The debt's face value, and the barrier if there is one."""
    barrier = {"barrier": firm.barrier_ratio * firm.debt} if firm.barrier_ratio else {}
    return {"debt": firm.debt, **barrier}


def curve_columns(firm: Firm, process: Process) -> dict[str, Vector]:
    """The drift and the volatility, where they vary."""
    curves = {"drift": process.drift, "volatility": process.volatility}
    return {name: curve.at(firm.times) for name, curve in curves.items() if curve.varies}


def _banded(name: str, values: Banded | Vector | None) -> dict[str, Vector]:
    if not isinstance(values, Banded):
        return {} if values is None else {name: values}
    columns = {name: values.value, f"{name}_lower": values.lower, f"{name}_upper": values.upper}
    return {header: column for header, column in columns.items() if column is not None}
