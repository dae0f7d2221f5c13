"""The check against CDS spreads of the paper's section 5: the regressions and the correlations."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np

from service.models.joint_default.inputs import JointDefaultInputs
from service.schemas.notices import Notice
from service.tables.core.table import listing
from workers.engines.common.arrays import Matrix
from workers.engines.joint_default.cds.dcc import MIN_DATES, moving_correlation
from workers.engines.joint_default.cds.regression import Regression, regress, time_trend
from workers.handlers.common.outcome import Columns, Context, Part, with_blanks

_FIT_FIGURES = (
    "observations",
    "r_squared",
    "adjusted_r_squared",
    "centred_r_squared",
    "residual_std",
    "f_statistic",
    "f_p_value",
)
# Each pair takes nine searches.
_MAX_CORRELATED = 20
_PREFIXES = ("", "baseline_")
# By dynamics, then by firm.
Regressions = dict[str, dict[str, Regression]]


def check_spreads(
    inputs: JointDefaultInputs, expected: dict[str, Matrix], context: Context
) -> Part:
    """`expected` holds each model's asset paths. Table `path` has matrices (date, firm)."""
    if (quoted := inputs.cds_spread) is None:
        return Part()
    names, blank = inputs.names, inputs.times * np.nan
    fits: Regressions = {}
    spreads = {"": quoted}
    for prefix, (model, paths) in zip(_PREFIXES, expected.items(), strict=False):
        each = [regress(spread, paths) for spread in quoted.T]
        fits[model] = {name: fit for name, fit in zip(names, each, strict=True) if fit}
        spreads[f"{prefix}fitted_"] = np.column_stack(
            [fit.fitted if fit else blank for fit in each]
        )
    trend = time_trend(inputs.times, next(iter(expected.values())))
    trends = {name: regress(spread, trend) for name, spread in zip(names, quoted.T, strict=True)}
    tables = _regression_tables(names, fits, trends)
    tables["path"] = {f"{prefix}cds_spread": values for prefix, values in spreads.items()}

    pairs = _pairs(quoted)
    if pairs and context.wants("cds_correlation", "cds_dcc"):
        tables |= _correlation_tables(inputs, pairs, spreads, context)
    warnings = [*_regression_warnings(names, fits), *_correlation_warnings(names, pairs, spreads)]
    return Part({}, tables, warnings)


def _regression_tables(
    names: list[str], fits: Regressions, trends: dict[str, Regression | None]
) -> dict[str, Columns]:
    rows = [
        (name, model, fits[model][name]) for name in names for model in fits if name in fits[model]
    ]
    if not rows:
        return {}
    trend_rows = [(name, "time_trend", fit) for name, fit in trends.items() if fit]

    def gathered(chosen: list[tuple[str, str, Regression]], field: str) -> Any:
        return np.array([getattr(regression, field) for *_, regression in chosen]).ravel()

    return {
        "cds_fit": {
            "name": [name for name, _, _ in rows + trend_rows],
            "dynamics": [model for _, model, _ in rows + trend_rows],
            **{field: gathered(rows + trend_rows, field) for field in _FIT_FIGURES},
        },
        "cds_coefficients": {
            "name": [name for name, _, _ in rows for _ in names],
            "dynamics": [model for _, model, _ in rows for _ in names],
            "regressor": names * len(rows),
            "coefficient": with_blanks(gathered(rows, "coefficients")),
            "coefficient_std_error": with_blanks(gathered(rows, "std_errors")),
            "p_value": with_blanks(gathered(rows, "p_values")),
        },
    }


def _pairs(quoted: Matrix) -> dict[tuple[int, int], np.ndarray]:
    """The pairs that get a correlation, and the dates on which both firms have a spread."""
    firms = np.flatnonzero(
        np.nanmax(quoted, axis=0, initial=0) > np.nanmin(quoted, axis=0, initial=np.inf)
    )
    pairs = combinations(firms.tolist() if len(firms) <= _MAX_CORRELATED else (), 2)
    dates = {pair: np.flatnonzero((quoted[:, pair] > 0).all(axis=1)) for pair in pairs}
    return {pair: rows for pair, rows in dates.items() if len(rows) >= MIN_DATES}


def _correlation_tables(
    inputs: JointDefaultInputs,
    pairs: dict[tuple[int, int], np.ndarray],
    spreads: dict[str, Matrix],
    context: Context,
) -> dict[str, Columns]:
    paths: dict[str, list[np.ndarray]] = {prefix: [] for prefix in spreads}
    fits: list[tuple[Any, ...]] = []
    for pair, rows in pairs.items():
        for prefix, values in spreads.items():
            context.progress(0.95)
            series = values[rows][:, pair]
            known = ~np.isnan(series).any(axis=1)
            paths[prefix].append(path := np.full(len(rows), np.nan))
            usable = known.sum() >= MIN_DATES and (series[known] > 0).all()
            if usable and (fit := moving_correlation(series[known])):
                path[known] = fit.correlation
                firms = (inputs.names[firm] for firm in pair)
                fits.append((*firms, prefix[:-1] or "quoted", fit.a, fit.b, fit.log_likelihood))
    dates = np.concatenate(list(pairs.values()))
    labels = [[inputs.names[firm] for firm in pair] for pair, rows in pairs.items() for _ in rows]
    headers = ("firm_a", "firm_b", "spreads", "a", "b", "log_likelihood")
    return {
        "cds_correlation": {
            **{header: moments[dates] for header, moments in inputs.time_column.items()},
            "firm_a": [first for first, _ in labels],
            "firm_b": [second for _, second in labels],
            "pair": [" and ".join(label) for label in labels],
            **{f"{p}correlation": with_blanks(np.concatenate(each)) for p, each in paths.items()},
        },
        "cds_dcc": {header: [fit[k] for fit in fits] for k, header in enumerate(headers)},
    }


def _correlation_warnings(
    names: list[str], pairs: dict[tuple[int, int], np.ndarray], spreads: dict[str, Matrix]
) -> Iterator[Notice]:
    if missing := len(names) * (len(names) - 1) // 2 - len(pairs):
        yield Notice(
            code="cds_correlation_skipped",
            message=f"No CDS correlation for {missing:,} of the pairs. It needs spreads that move "
            f"and are positive on {MIN_DATES} shared dates, and at most {_MAX_CORRELATED} firms.",
        )
    paired = np.isin(np.arange(len(names)), list(pairs))
    for prefix, values in spreads.items():
        if (below := (values <= 0).any(axis=0) & paired).any():
            firms = listing(np.array(names)[below].tolist())
            fate = (
                f"their pairs' {prefix}correlation is blank"
                if prefix
                else "those dates are left out"
            )
            yield Notice(
                code="spread_not_positive",
                message=f"The {prefix}cds_spread of {firms} is at or below 0 on some dates, and "
                f"has no logarithm. In cds_correlation, {fate}.",
            )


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
