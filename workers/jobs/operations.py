"""How each operation of `service.models.operations` is run."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from service.models.model import Model
from service.store.pieces import FitRow, PlannedFit
from workers.handlers.common.outcome import Context, Outcome
from workers.jobs import backtest, batch, execution, study
from workers.jobs.company import Company
from workers.jobs.runs import Run


@dataclass(frozen=True)
class Campaign:
    """An operation of many fits: how some give their rows, and how all rows give the outcome."""

    rows: Callable[[Company, Any, list[Run], Context], Iterator[FitRow]]
    gather: Callable[[Model, Any, Sequence[PlannedFit], Sequence[FitRow], Context], Outcome]


SINGLE_JOBS = {
    "calibrate": execution.calibrate,
    "evaluate": execution.evaluate,
    "simulate": execution.simulate,
}
CAMPAIGNS = {
    "batch": Campaign(batch.batch_rows, batch.batch_outcome),
    "study": Campaign(study.study_rows, study.study_outcome),
    "backtest": Campaign(backtest.backtest_rows, backtest.backtest_outcome),
}
