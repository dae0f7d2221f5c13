"""From all origins' forecasts to a backtest's result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from service.models.model import Model
from service.models.shared.backtesting import Backtesting
from service.schemas.backtests import BacktestRequest, BacktestSummary
from service.schemas.notices import Notice
from service.store.pieces import FitRow, PlannedFit
from service.tables.core.columns import show
from service.tables.core.table import listing
from workers.engines.common.scoring.resampling import Score
from workers.handlers.common.outcome import Columns, Context, Outcome, Part, with_blanks
from workers.jobs.backtest import tables
from workers.jobs.backtest.records import Records, collect
from workers.jobs.backtest.scores import law_scores, probability_scores
from workers.jobs.backtest.verdict import Evidence, doubts, verdict
from workers.jobs.rows import (
    failures,
    fit_labels,
    last_date,
    row_columns,
    row_warnings,
    shared_estimates,
    shared_settings,
)


@dataclass(frozen=True)
class _Forecasts:
    """All that the origins gave. `main` is the finest kind, and makes table `forecasts`."""

    main: Records
    values: Records | None
    probabilities: Records | None
    counts: Records | None
    logarithmic: bool
    resample_names: bool


def backtest_outcome(
    model: Model,
    request: BacktestRequest,
    fits: Sequence[PlannedFit],
    rows: Sequence[FitRow],
    context: Context,
) -> Outcome:
    part = _unscored("No fit gave a forecast.")
    if forecasts := _collect(fits, rows, request.horizon):
        part = _listed(forecasts, request.level, context)
        if len(forecasts.main.scored):
            part |= _scored(forecasts, model.backtest, request.level, context)
        else:
            part |= _unscored("No forecast has a known outcome.")
    if context.wants("fits"):
        part |= Part(tables={"fits": fit_labels(fits) | row_columns(rows, shared_estimates(rows))})
    return Outcome(
        parameters=None,
        summary=BacktestSummary(
            **part.figures,
            baseline=model.backtest.baseline,
            fits=len(rows),
            failed=failures(rows),
            as_of=last_date(fits, rows),
        ),
        tables=part.tables,
        warnings=[*part.warnings, *row_warnings(fits, rows, "fits")],
        settings={**shared_settings(rows), **part.settings},
    )


def _collect(
    fits: Sequence[PlannedFit], rows: Sequence[FitRow], horizon: float
) -> _Forecasts | None:
    kinds = [collect(kind, fits, rows, horizon) for kind in ("values", "probabilities", "count")]
    if (main := next(filter(None, kinds), None)) is None:
        return None
    first = next(row["forecast"] for row in rows if "forecast" in row)
    values, probabilities, counts = kinds
    flags = first.get("logarithmic", False), first.get("resample_names", False)
    return _Forecasts(main, values, probabilities, counts, *flags)


def _unscored(why: str) -> Part:
    figures = {"verdict": "too_few_events", "reason": f"Too few events to tell. {why}"}
    warning = Notice(code="nothing_scored", message=f"{why} So there are no scores.")
    return Part(figures, {"scores": _score_table({})}, [warning])


def _listed(forecasts: _Forecasts, level: float, context: Context) -> Part:
    """The forecasts themselves, scored or not."""
    main = forecasts.main
    listed = {"forecasts": main.table()}
    if forecasts.counts:
        listed["origins"] = tables.origins_of_counts(forecasts.counts)
    elif forecasts.values:
        listed["origins"] = tables.origins_of_values(main)
    elif context.wants("origins"):
        listed["origins"] = tables.origins_of_probabilities(main, level)
    origins = len(main.scored.origins[0])
    figures = {"origins": origins, "forecasts": len(main), "scored": len(main.scored)}
    return Part(figures, listed, list(_left_unscored(main)))


def _left_unscored(records: Records) -> Iterator[Notice]:
    if (open_ended := records["origin"][~records.ended]).size:
        yield Notice(
            code="horizon_not_ended",
            message=f"From the origin {show(open_ended[0])} on, the horizon ends after the "
            f"outcomes do. Those {len(open_ended):,} forecasts are listed, and not scored.",
        )
    if unknown := np.count_nonzero(records.ended) - len(records.scored):
        names = records.columns.get("name", np.array([None] * len(records)))
        whose = dict.fromkeys(filter(None, names[records.ended & np.isnan(records["observed"])]))
        yield Notice(
            code="outcome_unknown",
            message=f"{unknown:,} forecasts are not scored, since the data has no outcome at their "
            f"horizon, or one side no forecast{f': {listing(whose)}' if whose else ''}.",
        )


def _scored(forecasts: _Forecasts, declared: Backtesting, level: float, context: Context) -> Part:
    main, random = forecasts.main.scored, context.random()
    more: dict[str, Columns] = {}
    baseline = declared.baseline
    if forecasts.probabilities:
        scores = probability_scores(main, forecasts.resample_names, random)
        if forecasts.counts and len(counts := forecasts.counts.scored):
            of_counts = law_scores(counts, level, False, random)
            scores["count_log_score"] = of_counts.pop("log_score")
            scores |= of_counts
        more["reliability"] = tables.reliability(main)
        if "auc" in scores:
            more["accuracy_profile"] = tables.profile(main)
        deciding = "auc" if "ranking" in main.columns and "auc" in scores else "log_score"
        if deciding == "log_score" and "baseline" not in main.columns:
            baseline = "a constant"
    else:
        scores = law_scores(main, level, forecasts.logarithmic, random)
        deciding = "interval_score" if forecasts.values else "log_score"
    deciding = declared.score if declared.score in scores else deciding
    evidence = _evidence(forecasts, forecasts.resample_names and deciding != "count_log_score")
    figures: dict[str, Any] = verdict(deciding, scores[deciding], baseline, evidence)
    if logs := scores.get("log_score"):
        size = main.obligors.sum()
        figures |= {
            "log_score_sum": logs.value * size,
            "baseline_log_score_sum": logs.baseline * size,
        }
    settings = {
        "resampled": "names" if forecasts.resample_names else "origins",
        "scored_in_logs": forecasts.logarithmic,
        "constant_baseline": "baseline" not in main.columns,
    }
    warnings = list(doubts(scores, evidence, level))
    return Part(figures, {"scores": _score_table(scores)} | more, warnings, settings)


def _evidence(forecasts: _Forecasts, of_names: bool) -> Evidence:
    main = forecasts.main.scored
    observed, events = main["observed"], None
    if forecasts.probabilities and "obligors" not in main.columns and main.overlap > 1:
        events = len(np.unique(main.names[observed > 0]))
    elif not forecasts.values:
        events = int(np.ceil(observed.sum() / main.overlap))
    if of_names:
        return Evidence(events, main.names.max() + 1, "name")
    return Evidence(events, max(len(main.origins[0]) // main.overlap, 1), "separate period")


def _score_table(scores: dict[str, Score]) -> Columns:
    numbers = {
        field.name: with_blanks([getattr(score, field.name) for score in scores.values()])
        for field in fields(Score)
    }
    return {"name": list(scores), **numbers}
