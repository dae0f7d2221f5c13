"""Runs a campaign's fits a few at a time, stage by stage. One that fails gives a row too."""

import logging
import time
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from service.schemas.problems import ProblemError
from service.store.pieces import FitRow, PlannedFit
from workers.engines.common.control import EngineError
from workers.handlers.common.steps import Steps

_MOST_ABREAST = 32
# Fits that take longer than this together go one by one, so that a piece can stop in time.
_ABREAST_SECONDS = 0.1

logger = logging.getLogger(__name__)


class Run:
    """One fit on its way. It has a `row` once it has ended."""

    def __init__(self, fit: PlannedFit, steps: Steps[FitRow]) -> None:
        self._steps = steps
        self.row: FitRow | None = None
        if "error" in fit:
            # A plan of format 1 has no codes.
            self.row = {"error": fit["error"], "error_code": fit.get("error_code", "no_window")}

    def step(self) -> None:
        try:
            next(self._steps)
        except StopIteration as end:
            self.row = end.value
        except ProblemError as error:
            self.row = {"error": error.problem.detail, "error_code": error.problem.code}
        except EngineError as error:
            self.row = {"error": str(error), "error_code": error.code}
        except (ArithmeticError, ValueError, LookupError, RuntimeError):
            logger.exception("A fit failed unexpectedly")
            detail = "The fit met a fault in the service. The worker's log has the details."
            self.row = {"error": detail, "error_code": "internal_error"}


def rows_of(runs: Iterable[Run]) -> Iterator[FitRow]:
    """The rows in order. Little is run beyond the last one that is asked for."""
    waiting, size = iter(runs), 1
    while abreast := list(islice(waiting, size)):
        until = time.monotonic() + _ABREAST_SECONDS
        _advance(abreast, until)
        size = min(2 * size, _MOST_ABREAST) if time.monotonic() < until else max(size // 4, 1)
        for run in abreast:
            while run.row is None:
                _advance([run], np.inf)
            yield run.row


def _advance(runs: list[Run], until: float) -> None:
    """Gives each a step in turn, until all have ended or the time is up."""
    # What is not finite reaches the user as a null with a warning, which NumPy's would not.
    with np.errstate(all="ignore"):
        while runs := [run for run in runs if run.row is None]:
            for run in runs:
                if time.monotonic() > until:
                    return
                run.step()
