"""The tables of what the data implies: paths, the common shock, and the check against CDS."""

import numpy as np

from service.models.joint_default.inputs import JointDefaultInputs
from service.models.joint_default.notices import once_each
from service.schemas.notices import Notice
from workers.engines.common.arrays import Floats
from workers.engines.common.estimation.diagnostics import diagnose
from workers.engines.common.estimation.estimates import NORMAL_95
from workers.engines.common.estimation.jumps import find_jumps
from workers.engines.joint_default.cds.regression import expected_assets
from workers.engines.joint_default.filtering import Filtered
from workers.engines.joint_default.model import Industry
from workers.handlers.common.assets import cover_notices, jump_notices
from workers.handlers.common.dates import last_date
from workers.handlers.common.diagnostics import diagnostic_tables
from workers.handlers.common.outcome import Columns, Context, Part, with_blanks
from workers.handlers.joint_default.parameters import panel_of
from workers.handlers.joint_default.spreads import check_spreads


def history(
    inputs: JointDefaultInputs, filtered: Filtered, models: dict[str, Industry], context: Context
) -> Part:
    """`models` holds the filtered model under its dynamics, and then any baseline."""
    panel, industry = panel_of(inputs), next(iter(models.values()))
    expected = {dynamics: expected_assets(panel, model) for dynamics, model in models.items()}
    spreads = check_spreads(inputs, expected, context)
    path = {"equity": panel.equity, "debt": panel.debt, "asset_value": filtered.asset_value}
    tables: dict[str, Columns] = {}
    if industry.shock_variance.any():
        fades = np.where((industry.shock_variance > 0) & (industry.shock_decay > 0), 1, np.nan)
        path |= _banded("shock_level", filtered.shock_level * fades, filtered.shock_level_std)
        shock = _banded("common_shock", filtered.common_shock, filtered.common_shock_std)
        tables["common_shock"] = {**inputs.time_column, **shock}
    prefixes = dict(zip(models, ("", "baseline_"), strict=False))
    path |= {f"{prefixes[model]}expected_asset_value": expected[model] for model in models}
    tables |= spreads.tables
    if context.wants("path"):
        tables["path"] = _long(inputs, path | dict(spreads.tables.get("path", {})))
    if context.wants("diagnostics", "qq"):
        tables |= diagnostic_tables(diagnose(filtered.residuals))
    figures = {"as_of": last_date(inputs.time_column)}
    return Part(figures, tables, _doubts(inputs, filtered) + spreads.warnings)


def _long(inputs: JointDefaultInputs, matrices: dict[str, Floats]) -> Columns:
    dates, firms = np.nonzero(~np.isnan(inputs.equity))
    rows = {header: moments[dates] for header, moments in inputs.time_column.items()}
    cells = {header: with_blanks(values[dates, firms]) for header, values in matrices.items()}
    return {**rows, "name": [inputs.names[firm] for firm in firms], **cells}


def _doubts(inputs: JointDefaultInputs, filtered: Filtered) -> list[Notice]:
    moments, state = next(iter(inputs.time_column.values())), filtered.state
    covers, financing = state.asset_value / state.debt, inputs.rates is not None
    return once_each(
        {
            name: [
                *jump_notices(moments, find_jumps(filtered.returns[:, firm]), f" of {name}"),
                *cover_notices(covers[firm], financing, f" of {name}"),
            ]
            for firm, name in enumerate(inputs.names)
        }
    )


def _banded(name: str, values: Floats, std: Floats) -> dict[str, Floats]:
    margin = NORMAL_95 * std
    return {name: values, f"{name}_lower": values - margin, f"{name}_upper": values + margin}
