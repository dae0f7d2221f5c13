"""Runs a study: each replication gives a row, and the rows are compared with the truth."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from service.models.model import Model
from service.schemas.campaigns import StudyRequest, StudySummary
from service.schemas.data import Data
from service.store.pieces import FitRow, PlannedFit
from service.tables.files.inline import from_columns
from service.tables.selection.by_value import narrow
from workers.handlers.common.outcome import Columns, Context, Outcome, with_blanks
from workers.handlers.registry import handler
from workers.jobs import execution
from workers.jobs.company import Company
from workers.jobs.rows import (
    estimates_of,
    failures,
    fit_row,
    names_in,
    row_columns,
    row_warnings,
    shared_settings,
)
from workers.jobs.runs import Run, finished


def study_rows(
    company: Company, request: StudyRequest, runs: list[Run], context: Context
) -> Iterator[FitRow]:
    return finished(runs, partial(_row, company.model, request, context))


def _row(model: Model, request: StudyRequest, context: Context, run: Run) -> FitRow:
    drawing = replace(context, seed=replication_seed(context.seed, run.fit["replication"]))
    sample = execution.simulate(model, request.simulate, None, drawing).tables["data"]
    data = Data.model_construct(**dict(request.calibrate.data))
    calibrate = request.calibrate.model_copy(update={"data": data})
    # A stream of its own, or a bootstrap would redraw the very shocks of its sample.
    fitting, drawn = replace(context, seed=drawing.seed + 1), narrow(from_columns(sample), data)
    return fit_row(execution.calibrate(model, calibrate, drawn, fitting))


def replication_seed(seed: int, replication: int) -> int:
    """The seed with which `simulate` gives this replication's sample."""
    state = np.random.SeedSequence(seed, spawn_key=(replication,)).generate_state(1, np.uint64)
    # Below 1e15, so that a spreadsheet keeps every digit.
    return int(state[0]) % (10**15 - 1)


def study_outcome(
    model: Model,
    request: StudyRequest,
    fits: Sequence[PlannedFit],
    rows: Sequence[FitRow],
    context: Context,
) -> Outcome:
    numbers = range(1, len(rows) + 1)
    labels = {
        "replication": list(numbers),
        "seed": [replication_seed(context.seed, n) for n in numbers],
    }
    recovery = _recovery(rows, handler(model).true_values(request.simulate, request.calibrate))
    replications = labels | row_columns(rows, names_in(rows, "estimates"))
    coverage = recovery["coverage"].compressed()
    return Outcome(
        parameters=None,
        summary=StudySummary(
            replications=len(rows),
            failed=failures(rows),
            lowest_coverage=coverage.min() if coverage.size else None,
        ),
        tables={"recovery": recovery, "replications": replications},
        warnings=list(row_warnings(fits, rows, "replications")),
        settings=shared_settings(rows),
    )


def _recovery(rows: Sequence[FitRow], truth: Mapping[str, float]) -> Columns:
    """Coverage is among the fits that gave an interval, which `intervals` counts."""
    names = names_in(rows, "estimates")
    cells = np.array([estimates_of(rows, name) for name in names], float).reshape(-1, len(rows), 4)
    value, std_error, lower, upper = np.ma.masked_invalid(cells).transpose(2, 0, 1)
    true = np.ma.masked_invalid([[truth.get(name, np.nan)] for name in names]).reshape(-1, 1)
    covered = np.minimum(true - lower, upper - true) >= 0
    figures = {
        "true": true[:, 0],
        "mean": value.mean(axis=1),
        "bias": (value - true).mean(axis=1),
        "std": value.std(axis=1, ddof=1),
        "rmse": ((value - true) ** 2).mean(axis=1) ** 0.5,
        "mean_std_error": std_error.mean(axis=1),
        "coverage": covered.mean(axis=1),
    }
    return {
        "name": names,
        **{name: with_blanks(np.ma.filled(cells, np.nan)) for name, cells in figures.items()},
        "fits": value.count(axis=1),
        "intervals": (upper - lower).count(axis=1),
    }
