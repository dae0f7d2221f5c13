"""The summary and the tables that a calibration and an evaluation share."""

import math
from typing import Any

import numpy as np

from service.models.structural.inputs import StructuralInputs
from service.models.structural.summaries import StructuralSummary
from workers.engines.common.arrays import Vector
from workers.engines.common.estimation.diagnostics import diagnose
from workers.engines.structural.assessment import Assessment
from workers.engines.structural.figures import BANDED, FIGURES
from workers.handlers.common.assets import cover_notices, drift_notices, jump_notices
from workers.handlers.common.dates import last_date
from workers.handlers.common.diagnostics import diagnostic_tables
from workers.handlers.common.outcome import Columns, Context, Part, with_blanks
from workers.handlers.common.probabilities import falling_notices, remote_notices
from workers.handlers.structural.firms import curve_columns, debt_columns
from workers.handlers.structural.notices import model_notices, spread_notices, thin_equity_notices

_ENDS = ("_lower", "_upper")
_BANDS = frozenset(name + end for name in BANDED for end in _ENDS)
_NOT_IN_SUMMARY = frozenset(FIGURES) - StructuralSummary.model_fields.keys()
_DEFAULT = FIGURES.index("default_probability")
_PATH = (
    "asset_value",
    "driftless_distance_to_default",
    "driftless_default_probability",
    "distance_to_default",
    "default_probability",
    "risk_neutral_default_probability",
    "equity_value",
    "debt_value",
    "credit_spread",
)
_TERM_STRUCTURE = (
    "driftless_default_probability",
    "default_probability",
    "survival_probability",
    "risk_neutral_default_probability",
    "driftless_distance_to_default",
    "distance_to_default",
    "debt_value",
    "credit_spread",
)


def findings(
    assessment: Assessment,
    horizons: list[float],
    inputs: StructuralInputs | None,
    context: Context,
    history: Assessment | None = None,
) -> Part:
    """With `inputs` it has the path and its checks. The path is that of `history`, if given."""
    firm, state = assessment.firm, assessment.state
    maturities = np.array([firm.maturity.item(-1), min(horizons), max(horizons)])
    values = assessment.figures(np.array([len(firm.times) - 1] * len(maturities)), maturities)
    figures = _summary(assessment, values[:, 0])
    probabilities = figures["default_probability"], figures["driftless_default_probability"]
    warnings = [*model_notices(firm, assessment.process, state), *drift_notices(*probabilities)]
    warnings += remote_notices(figures["driftless_default_probability"])
    if values.item(_DEFAULT, 2) < values.item(_DEFAULT, 1):
        warnings += falling_notices(maturities[1:], values[_DEFAULT, 1:])
    warnings += thin_equity_notices(figures["equity_value"] / figures["debt"])
    tables: dict[str, Columns] = {}
    # Only a barrier makes a spread negative, and a warning may not depend on what is wanted.
    if context.wants("term_structure") or firm.barrier_ratio:
        tables["term_structure"] = _term_structure(assessment, horizons)
    if inputs:
        moments = next(iter(inputs.time_column.values()))
        figures["as_of"] = last_date(inputs.time_column)
        owed = figures["debt"] * math.exp(-figures["rate"] * figures["maturity"])
        warnings += jump_notices(moments, state.residuals)
        warnings += cover_notices(figures["asset_value"] / owed, firm.financing)
        if context.wants("path") or firm.barrier_ratio:
            tables = {"path": inputs.time_column | _path(history or assessment), **tables}
    if firm.barrier_ratio:
        spreads = (table["credit_spread"].min() for table in tables.values())
        warnings += spread_notices(min(figures["credit_spread"], *spreads))
    if inputs and context.wants("diagnostics", "qq"):
        tables |= diagnostic_tables(diagnose(state.residuals))
    return Part(figures, tables, warnings)


def _summary(assessment: Assessment, values: Vector) -> dict[str, Any]:
    firm, state = assessment.firm, assessment.state
    figures = dict(zip(FIGURES, values.tolist(), strict=True))
    for name in _NOT_IN_SUMMARY if assessment.has_intervals else _NOT_IN_SUMMARY | _BANDS:
        del figures[name]
    return figures | {
        "equity_std": None if state.smoothed is None else figures["equity_std"],
        "debt": firm.debt.item(-1),
        "rate": firm.rate.item(-1),
        "maturity": firm.maturity.item(-1),
        "log_likelihood_error": state.likelihood_error,
    }


def _term_structure(assessment: Assessment, horizons: list[float]) -> dict[str, Any]:
    rows = np.full(len(horizons), len(assessment.firm.times) - 1)
    columns = _columns(assessment.figures(rows, np.array(horizons)), _TERM_STRUCTURE)
    if not assessment.has_intervals:
        columns |= dict.fromkeys(_BANDS & columns.keys(), with_blanks(np.full(len(rows), np.nan)))
    return {"horizon": horizons, **columns}


def _path(assessment: Assessment) -> dict[str, Vector]:
    firm, state = assessment.firm, assessment.state
    rows = np.arange(len(firm.times))
    columns = _columns(assessment.figures(rows, firm.maturity), _PATH)
    if state.smoothed:
        assets = _columns(assessment.figures(rows, firm.maturity, smoothed=True), _PATH[:1])
        columns |= {f"smoothed_{name}": column for name, column in assets.items()}
    if not assessment.has_intervals:
        columns = {name: column for name, column in columns.items() if not name.endswith(_ENDS)}
    return {
        "equity": with_blanks(firm.equity),
        **debt_columns(firm),
        **columns,
        **curve_columns(firm, assessment.process),
        "residual": with_blanks(state.residuals),
    }


def _columns(values: np.ndarray, names: tuple[str, ...]) -> dict[str, Vector]:
    """These figures, each with the ends of its interval if it has one."""
    by_name = dict(zip(FIGURES, values, strict=True))
    headers = (name + end for name in names for end in ("", *_ENDS))
    return {header: by_name[header] for header in headers if header in by_name}
