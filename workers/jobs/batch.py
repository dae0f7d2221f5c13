"""Runs a batch: each group and window gives a row of table `fits`."""

from collections.abc import Sequence

from service.models.model import Model
from service.models.operations.batch import fit_request
from service.schemas.campaigns import BatchRequest, BatchSummary
from service.store.pieces import FitRow, PlannedFit
from service.tables.core.table import Table
from workers.handlers.common.outcome import Context, Outcome
from workers.jobs import execution
from workers.jobs.rows import failures, fit_row, row_columns, row_warnings, shared_settings


def batch_row(
    model: Model, request: BatchRequest, fit: PlannedFit, table: Table | None, context: Context
) -> FitRow:
    if "error" in fit:
        return {"error": fit["error"]}
    return fit_row(lambda: execution.calibrate(model, fit_request(request, fit), table, context))


def batch_outcome(
    model: Model,
    request: BatchRequest,
    fits: Sequence[PlannedFit],
    rows: Sequence[FitRow],
    context: Context,
) -> Outcome:
    labels = {name: [fit.get(name) for fit in fits] for name in ("group", "start", "end")}
    groups = len(set(labels["group"]))
    return Outcome(
        parameters=None,
        summary=BatchSummary(fits=len(rows), failed=failures(rows), groups=groups),
        tables={"fits": labels | row_columns(rows)},
        warnings=list(row_warnings(rows, "fits")),
        settings=shared_settings(rows),
    )
