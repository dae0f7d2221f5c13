"""How each operation of `service.models.operations` is run."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from service.models.model import Model
from service.store.pieces import FitRow, PlannedFit
from service.tables.core.table import Table
from workers.handlers.common.outcome import Context, Outcome
from workers.handlers.common.steps import Steps
from workers.jobs import backtest, batch, execution, study


@dataclass(frozen=True)
class Campaign:
    """An operation of many fits: how one gives its row, and how all rows give the outcome."""

    row: Callable[[Model, Any, PlannedFit, Table | None, Context], Steps[FitRow]]
    gather: Callable[[Model, Any, Sequence[PlannedFit], Sequence[FitRow], Context], Outcome]


SINGLE_JOBS = {
    "calibrate": execution.calibrate,
    "evaluate": execution.evaluate,
    "simulate": execution.simulate,
}
CAMPAIGNS = {
    "batch": Campaign(batch.batch_row, batch.batch_outcome),
    "study": Campaign(study.study_row, study.study_outcome),
    "backtest": Campaign(backtest.backtest_row, backtest.backtest_outcome),
}
