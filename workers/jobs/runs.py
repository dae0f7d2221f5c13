"""A campaign's fits on their way to their rows. One that fails gives a row too."""

import logging
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from service.models.shared.inputs import Inputs
from service.schemas.problems import ProblemError
from service.store.pieces import FitRow, PlannedFit
from service.tables.core.spans import Span
from service.tables.core.table import Table
from workers.engines.common.control import EngineError
from workers.handlers.common.outcome import Outcome

# What a fault in the service may raise. One fit's need not end the others.
FAULTS = (ArithmeticError, ValueError, LookupError, RuntimeError)

logger = logging.getLogger(__name__)


class Run:
    """One fit. It has a `row` once it has ended, as it does when `with run:` meets a failure."""

    def __init__(self, fit: PlannedFit, span: Span | None) -> None:
        self.fit, self.span = fit, span
        # What is known of it so far.
        self.request: Any = None
        self.inputs: Inputs | None = None
        self.outcome: Outcome | None = None
        self.row: FitRow | None = None
        if "error" in fit:
            # A plan of format 1 has no codes.
            self.row = {"error": fit["error"], "error_code": fit.get("error_code", "no_window")}

    @property
    def table(self) -> Table:
        assert self.span is not None
        return self.span.table

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> bool:
        return error is not None and self.fail(error)

    def fail(self, error: BaseException) -> bool:
        """Ends the fit with this error, and says so, unless the error is the whole task's."""
        if isinstance(error, ProblemError):
            self.row = {"error": error.problem.detail, "error_code": error.problem.code}
        elif isinstance(error, EngineError):
            self.row = {"error": str(error), "error_code": error.code}
        elif isinstance(error, FAULTS):
            logger.error("A fit failed unexpectedly", exc_info=error)
            detail = "The fit met a fault in the service. The worker's log has the details."
            self.row = {"error": detail, "error_code": "internal_error"}
        return self.row is not None


def going(runs: Iterable[Run]) -> list[Run]:
    return [run for run in runs if run.row is None]


def finished(runs: Iterable[Run], row_of: Callable[[Run], FitRow]) -> Iterator[FitRow]:
    """The rows in order. None is worked out before it is asked for."""
    for run in runs:
        if run.row is None:
            with run:
                run.row = row_of(run)
        assert run.row is not None
        yield run.row
