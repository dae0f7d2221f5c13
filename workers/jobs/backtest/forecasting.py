"""One origin: the fit and the forecast from what was known, and then the outcome."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from service.models.model import Model
from service.models.operations.months import from_cell, up_to
from service.models.operations.origins import origin_request, period_of, prepare_origin
from service.models.operations.outcomes import Outcomes
from service.schemas.backtests import BacktestRequest
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.store.pieces import FitRow
from service.tables.core.table import Table
from workers.engines.common.scoring.laws import count_band, count_log_score
from workers.handlers.common.forecast import Count, Forecast, Origin, Probabilities, Values
from workers.handlers.common.outcome import Context
from workers.handlers.registry import handler
from workers.jobs import execution
from workers.jobs.company import Company
from workers.jobs.rows import fit_row
from workers.jobs.runs import Run, finished, going

Cells = dict[str, Any]


def backtest_rows(
    company: Company, request: BacktestRequest, runs: list[Run], context: Context
) -> Iterator[FitRow]:
    model, known = company.model, {}
    for run in going(runs):
        run.request = company.by_window(partial(origin_request, model, request), run.fit)
    company.prepare_alike(runs)
    for run in going(runs):
        if run.inputs is None:
            with run:
                prepared = prepare_origin(model, request, run.fit, run.request, run.table)
                known[run], run.inputs = prepared
    company.fit(runs, context)
    return finished(runs, lambda run: _row(model, request, context, run, known.get(run, run.table)))


def _row(
    model: Model, request: BacktestRequest, context: Context, run: Run, known: Table
) -> FitRow:
    fit, table, calibrate, inputs = run.fit, run.table, run.request, run.inputs
    period, outcomes = period_of(request, fit), context.attached.get("outcomes")
    outcome = run.outcome or execution.fitted(model, calibrate, inputs, context)
    origin = Origin(period, outcome, known, outcomes and _Defaulted(outcomes, period.origin))
    forecast = handler(model).forecast(calibrate, inputs, origin, context)
    warnings = [*outcome.warnings, *forecast.warnings]
    names: Sequence[Any] = list(forecast.names)
    if not names and (forecast.values or forecast.probabilities):
        names = [fit["name"]]
    observed = np.full(max(len(names), 1), np.nan)
    if fit["ended"] and outcomes:
        observed = _defaults(outcomes, names, period.end)
    elif fit["ended"]:
        assert model.backtest.observe is not None
        try:
            observed = model.backtest.observe(request.calibrate, table, period, forecast.names)
        except ProblemError as error:
            warnings.append(Notice(code="outcome_unknown", message=error.problem.detail))
    parts = _parts(forecast, names, np.asarray(observed, float), request.level)
    if outcomes and "probabilities" in parts:
        parts["probabilities"]["defaults"] = _defaults(outcomes, names, from_cell(fit["next"]))
    return fit_row(outcome.with_notes(warnings)) | {"forecast": parts}


class _Defaulted:
    """The names in default by a moment, in any spelling that `outcomes` matches."""

    def __init__(self, outcomes: Outcomes, moment: Any) -> None:
        self._outcomes, self._moment = outcomes, moment

    def __contains__(self, name: object) -> bool:
        default = self._outcomes.of(str(name))
        return default is not None and bool(up_to(default, self._moment))


def _defaults(outcomes: Outcomes, names: Sequence[str | None], end: Any) -> np.ndarray:
    if end is None:
        return np.full(len(names), np.nan)
    defaulted = _Defaulted(outcomes, end)
    return np.array([name is not None and name in defaulted for name in names], float)


def _parts(
    forecast: Forecast, names: Sequence[Any], observed: np.ndarray, level: float
) -> dict[str, Any]:
    """The forecast as columns, under `values`, `probabilities` and `count`."""
    parts: dict[str, Any] = {}
    named = {"name": names}
    if values := forecast.values:
        parts["values"] = named | _values(values, observed, level) | dict(forecast.columns)
        parts["logarithmic"] = values.logarithmic
    if probabilities := forecast.probabilities:
        cells = named | _probabilities(probabilities) | dict(forecast.columns)
        parts["probabilities"] = cells | {"observed": observed}
        parts["resample_names"] = probabilities.resample_names
    if forecast.count:
        parts["count"] = _count(forecast.count, observed.sum(), level)
    return parts


def _probabilities(forecast: Probabilities) -> Cells:
    if not np.isfinite(forecast.model).all():
        raise ProblemError("no_forecast", "The fit gives no default probability.")
    cells = {
        "grade": forecast.grades,
        "obligors": forecast.obligors,
        "forecast": forecast.model,
        "baseline": forecast.baseline,
        "ranking": forecast.ranking,
    }
    return {name: column for name, column in cells.items() if column is not None}


def _values(forecast: Values, observed: np.ndarray, level: float) -> Cells:
    cells, scores = {}, {}
    for prefix, law in (("forecast", forecast.model), ("baseline", forecast.baseline)):
        for suffix, share in (("", 0.5), ("_lower", (1 - level) / 2), ("_upper", (1 + level) / 2)):
            cells[prefix + suffix] = np.atleast_1d(law.quantile(share))
        if law.log_density:
            scores[f"{prefix}_log_score"] = np.atleast_1d(law.log_density(observed))
    return cells | {"observed": observed} | (scores if len(scores) == 2 else {})


def _count(forecast: Count, observed: float, level: float) -> Cells:
    cells: Cells = {}
    scores = {}
    for prefix, law in (("forecast", forecast.model), ("baseline", forecast.baseline)):
        lower, upper = count_band(law, level)
        mean = law @ np.arange(len(law))
        cells |= {prefix: [mean], f"{prefix}_lower": [lower], f"{prefix}_upper": [upper]}
        scores[f"{prefix}_log_score"] = [count_log_score(law, observed)]
    return cells | {"observed": [observed]} | scores
