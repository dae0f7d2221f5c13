"""Runs a batch: each group and window gives a row of table `fits`."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache, partial
from typing import Any

import orjson

from service.models.model import Model
from service.models.operations.batch import fit_request
from service.models.operations.headline import lead_names
from service.schemas.campaigns import BatchRequest, BatchSummary
from service.schemas.notices import Notice
from service.store.pieces import FitRow, PlannedFit
from workers.handlers.common.outcome import Columns, Context, Outcome
from workers.jobs import execution
from workers.jobs.company import Company
from workers.jobs.results import covariance_of, dumps
from workers.jobs.rows import (
    ESTIMATE_PARTS,
    LABELS,
    failures,
    fit_labels,
    fit_row,
    last_date,
    names_in,
    row_columns,
    row_warnings,
    shared_estimates,
    shared_settings,
)
from workers.jobs.runs import Run, finished, going


def batch_rows(
    company: Company, request: BatchRequest, runs: list[Run], context: Context
) -> Iterator[FitRow]:
    model, request_of = company.model, partial(fit_request, company.model, request)
    if not request.groups:
        request_of = partial(company.by_window, request_of)
    for run in going(runs):
        with run:
            run.request = request_of(run.fit)
    company.prepare_alike(runs)
    for run in going(runs):
        with run:
            run.inputs = run.inputs or model.prepare(run.request, run.table)
    company.fit(runs, context)
    return finished(runs, partial(_row, model, request, context))


def _row(model: Model, request: BatchRequest, context: Context, run: Run) -> FitRow:
    alone = execution.fitted if request.calibrate else execution.evaluated
    fit, outcome = run.fit, run.outcome or alone(model, run.request, run.inputs, context)
    if request.calibrate is None:
        own = request.group_fit(fit["group"])
        warnings = [*outcome.warnings, *(own.warnings if own else ())]
        if "stale" in fit:
            warnings.append(Notice(code="no_new_data", message=fit["stale"]))
        return fit_row(outcome.with_notes(warnings))
    row = fit_row(outcome)
    if fit.get("last"):
        row["brings"] = _brought(model, fit, outcome, row)
    return row


def _brought(model: Model, fit: PlannedFit, outcome: Outcome, row: FitRow) -> str:
    """With the settings, this is what `inherit` needs of a calibration's result."""
    figures, wanted = row["figures"], (*lead_names(model.calibrate.summary), *model.terms)
    brought = {
        **{name: fit.get(name) for name in LABELS},
        "parameters": outcome.parameters,
        "covariance": covariance_of(outcome),
        "summary": {name: figures[name] for name in wanted if name in figures},
        "warnings": [{"code": code, "message": text} for code, text in row["warnings"].items()],
    }
    return dumps(brought).decode()


def batch_outcome(
    model: Model,
    request: BatchRequest,
    fits: Sequence[PlannedFit],
    rows: Sequence[FitRow],
    context: Context,
) -> Outcome:
    places: dict[str | None, list[int]] = {}
    for place, fit in enumerate(fits):
        places.setdefault(fit.get("group"), []).append(place)
    leads = lead_names((model.calibrate if request.calibrate else model.evaluate).summary)
    figures = names_in(rows, "figures")
    headline = next((name for name in leads if name in figures), None)
    estimates, wide = names_in(rows, "estimates"), request.layout == "wide"
    tables: dict[str, Columns] = {}

    # Where each group has one fit, two tables share their columns, which are written once.
    @cache
    def columns(chosen: tuple[int, ...], names: tuple[str, ...]) -> dict[str, Any]:
        labels = fit_labels([fits[k] for k in chosen])
        cells = labels | row_columns([rows[k] for k in chosen], names)
        return {header: orjson.Fragment(dumps(column)) for header, column in cells.items()}

    if context.wants("fits"):
        tables["fits"] = columns(tuple(range(len(rows))), tuple(estimates if wide else ()))
    if context.wants("estimates") and (context.tables is not None or not wide):
        tables["estimates"] = _long_estimates(fits, rows)
    if context.wants("latest"):
        lasts = tuple(own[-1] for own in places.values())
        latest = columns(lasts, tuple(shared_estimates([rows[place] for place in lasts])))
        tables["latest"] = latest | _changes(request, fits, rows, places.values(), headline)
    warnings = list(row_warnings(fits, rows, "fits"))
    if wide and 4 * max(len(row.get("estimates", ())) for row in rows) < len(estimates):
        message = f"Table fits has columns for {len(estimates):,} estimates, and most of their "
        message += 'cells are blank. With layout "long", they are the rows of table estimates.'
        warnings.append(Notice(code="wide_table", message=message))
    settings = shared_settings(rows)
    # A batch that was planned in format 1 has not marked its last fits.
    keeps = request.calibrate is not None and any(fit.get("last") for fit in fits)
    return Outcome(
        parameters=None,
        summary=BatchSummary(
            fits=len(rows),
            failed=failures(rows),
            groups=len(places),
            headline=headline,
            as_of=last_date(fits, rows),
        ),
        tables=tables,
        warnings=warnings,
        settings=settings,
        last_fits=list(_last_fits(rows, settings)) if keeps else None,
    )


def _long_estimates(fits: Sequence[PlannedFit], rows: Sequence[FitRow]) -> Columns:
    cells = [
        (fit, name, parts)
        for fit, row in zip(fits, rows, strict=True)
        for name, parts in row.get("estimates", {}).items()
    ]
    return {
        **fit_labels([fit for fit, _, _ in cells]),
        "name": [name for _, name, _ in cells],
        **{part: [own[k] for _, _, own in cells] for k, part in enumerate(ESTIMATE_PARTS)},
    }


def _changes(
    request: BatchRequest,
    fits: Sequence[PlannedFit],
    rows: Sequence[FitRow],
    places: Collection[list[int]],
    headline: str | None,
) -> dict[str, Any]:
    """The change in each group's last row, from the row before or else from its named fit."""

    def figure(place: int) -> Any:
        return rows[place].get("figures", {}).get(headline or "")

    def before(own: list[int]) -> tuple[Any, Any]:
        for place in reversed(own[:-1]):
            if figure(place) is not None:
                return fits[place]["end"], figure(place)
        fit = request.group_fit(fits[own[-1]].get("group"))
        return (fit.end, fit.figures.get(headline or "")) if fit else (None, None)

    ends, previous = zip(*map(before, places), strict=True)
    pairs = zip((figure(own[-1]) for own in places), previous, strict=True)
    return {
        "previous_end": ends,
        "previous": previous,
        "change": [None if None in (now, then) else now - then for now, then in pairs],
    }


def _last_fits(rows: Sequence[FitRow], shared: dict[str, Any]) -> Iterator[orjson.Fragment]:
    """What each brings, with those of its settings that are not the batch's own."""
    settings, end = None, ""
    for row in rows:
        if "brings" in row:
            if row["settings"] is not settings:
                settings = row["settings"]
                own = {name: value for name, value in settings.items() if name not in shared}
                end = f',"settings":{dumps(own).decode()}}}'
            yield orjson.Fragment(row["brings"].removesuffix("}") + end)
