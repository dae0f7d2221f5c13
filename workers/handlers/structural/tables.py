"""The tables that a calibration and an evaluation share."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from service.models.structural.inputs import StructuralInputs
from workers.engines.common.arrays import Vector
from workers.engines.common.estimation.diagnostics import diagnose
from workers.engines.structural.assessment import Assessment
from workers.engines.structural.figures import BANDED, FIGURES
from workers.handlers.common.diagnostics import diagnostic_tables
from workers.handlers.common.outcome import Columns, Context, Part, with_blanks
from workers.handlers.structural.firms import curve_columns, debt_columns
from workers.handlers.structural.notices import spread_notices

TABLES = ("path", "term_structure", "diagnostics", "qq")
_ENDS = ("_lower", "_upper")
BANDS = frozenset(name + end for name in BANDED for end in _ENDS)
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


def tables_of(
    assessment: Assessment,
    horizons: list[float],
    inputs: StructuralInputs | None,
    figures: Mapping[str, Any],
    context: Context,
    history: Assessment | None = None,
) -> Part:
    """With `inputs` it has the path and its checks. The path is that of `history`, if given."""
    tables: dict[str, Columns] = {}
    # Only a barrier makes a spread negative, and a warning may not depend on what is wanted.
    barrier, warnings = assessment.firm.barrier_ratio, []
    if inputs and (barrier or context.wants("path")):
        tables["path"] = inputs.time_column | _path(history or assessment)
    if barrier or context.wants("term_structure"):
        tables["term_structure"] = _term_structure(assessment, horizons)
    if barrier:
        spreads = (table["credit_spread"].min() for table in tables.values())
        warnings = list(spread_notices(min(figures["credit_spread"], *spreads)))
    if inputs and context.wants("diagnostics", "qq"):
        tables |= diagnostic_tables(diagnose(assessment.state.residuals))
    return Part(tables=tables, warnings=warnings)


def _term_structure(assessment: Assessment, horizons: list[float]) -> dict[str, Any]:
    rows = np.full(len(horizons), len(assessment.firm.times) - 1)
    columns = _columns(assessment.figures(rows, np.array(horizons)), _TERM_STRUCTURE)
    if not assessment.has_intervals:
        columns |= dict.fromkeys(BANDS & columns.keys(), with_blanks(np.full(len(rows), np.nan)))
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
