"""The tables of what the data implies: paths, the common shock, and the check against CDS."""

from typing import Any

import numpy as np

from service.models.joint_default.inputs import JointDefaultInputs
from service.schemas.notices import Notice
from service.tables.core.table import listing
from workers.engines.common.arrays import Floats
from workers.engines.common.diagnostics import diagnose
from workers.engines.common.estimates import NORMAL_95
from workers.engines.joint_default.filtering import Filtered
from workers.engines.joint_default.model import Industry
from workers.engines.joint_default.panel import Panel
from workers.engines.joint_default.spreads import Regression, expected_assets, regress
from workers.handlers.common.diagnostics import diagnostic_tables
from workers.handlers.common.outcome import Columns, with_blanks

_FIT_FIGURES = (
    "observations",
    "r_squared",
    "adjusted_r_squared",
    "centred_r_squared",
    "residual_std",
    "f_statistic",
    "f_p_value",
)
# By dynamics, then by firm.
Regressions = dict[str, dict[str, Regression]]


def panel_of(inputs: JointDefaultInputs) -> Panel:
    return Panel(inputs.times, inputs.equity, inputs.debt)


def history_tables(
    inputs: JointDefaultInputs, filtered: Filtered, models: dict[str, Industry]
) -> tuple[dict[str, Columns], list[Notice]]:
    """`models` holds the filtered model under its dynamics, and then any baseline."""
    panel, industry = panel_of(inputs), next(iter(models.values()))
    expected = {dynamics: expected_assets(panel, model) for dynamics, model in models.items()}
    path = {"equity": panel.equity, "debt": panel.debt, "asset_value": filtered.asset_value}
    tables: dict[str, Columns] = {}
    if industry.shock_variance.any():
        fades = np.where((industry.shock_variance > 0) & (industry.shock_decay > 0), 1, np.nan)
        path |= _banded("shock_level", filtered.shock_level * fades, filtered.shock_level_std)
        shock = _banded("common_shock", filtered.common_shock, filtered.common_shock_std)
        tables["common_shock"] = {**inputs.time_column, **shock}
    prefixes = dict(zip(models, ("", "baseline_"), strict=False))
    path |= {f"{prefixes[model]}expected_asset_value": expected[model] for model in models}
    warnings: list[Notice] = []
    if inputs.cds_spread is not None:
        path["cds_spread"] = inputs.cds_spread
        fits: Regressions = {}
        for model, paths in expected.items():
            each = [regress(spread, paths) for spread in inputs.cds_spread.T]
            fits[model] = {name: fit for name, fit in zip(inputs.names, each, strict=True) if fit}
            fitted = [fit.fitted if fit else panel.times * np.nan for fit in each]
            path[f"{prefixes[model]}fitted_cds_spread"] = np.column_stack(fitted)
        tables |= _regression_tables(inputs.names, fits)
        warnings = _regression_warnings(inputs.names, fits)
    dates, firms = np.nonzero(panel.seen)
    rows = {header: moments[dates] for header, moments in inputs.time_column.items()}
    cells = {header: with_blanks(values[dates, firms]) for header, values in path.items()}
    long = {**rows, "name": [inputs.names[firm] for firm in firms], **cells}
    return {"path": long, **tables, **diagnostic_tables(diagnose(filtered.residuals))}, warnings


def _banded(name: str, values: Floats, std: Floats) -> dict[str, Floats]:
    margin = NORMAL_95 * std
    return {name: values, f"{name}_lower": values - margin, f"{name}_upper": values + margin}


def _regression_tables(names: list[str], fits: Regressions) -> dict[str, Columns]:
    rows = [
        (name, model, fits[model][name]) for name in names for model in fits if name in fits[model]
    ]
    if not rows:
        return {}
    firms, models, regressions = map(list, zip(*rows, strict=True))

    def gathered(field: str) -> Any:
        return np.array([getattr(regression, field) for regression in regressions]).ravel()

    return {
        "cds_fit": {"name": firms, "dynamics": models, **{f: gathered(f) for f in _FIT_FIGURES}},
        "cds_coefficients": {
            "name": [firm for firm in firms for _ in names],
            "dynamics": [model for model in models for _ in names],
            "regressor": names * len(rows),
            "coefficient": with_blanks(gathered("coefficients")),
            "coefficient_std_error": with_blanks(gathered("std_errors")),
            "p_value": with_blanks(gathered("p_values")),
        },
    }


def _regression_warnings(names: list[str], fits: Regressions) -> list[Notice]:
    warnings = []
    if skipped := [name for name in names if any(name not in each for each in fits.values())]:
        message = (
            f"No CDS regression for {listing(skipped)}. It needs a spread that moves, on at least "
            f"{len(names) + 2} dates that lie within every firm's rows."
        )
        warnings.append(Notice(code="cds_check_skipped", message=message))
    if any(np.isnan(fit.coefficients).any() for each in fits.values() for fit in each.values()):
        message = (
            "The firms' expected asset paths are collinear, so the CDS regression has a fit but "
            "no single set of coefficients. Those are null."
        )
        warnings.append(Notice(code="collinear_paths", message=message))
    return warnings
