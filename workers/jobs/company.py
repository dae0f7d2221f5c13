"""Takes a model's quick fits through their preparation and the engine many at a time."""

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any, cast

from service.models.model import Model
from service.store.pieces import PlannedFit
from workers.engines.common.control import EngineError
from workers.handlers.common.outcome import Context
from workers.handlers.protocol import QuickHandler
from workers.handlers.registry import handler
from workers.jobs.execution import with_inputs
from workers.jobs.runs import FAULTS, Run, going

# So many fits share the cost of a call, and their arrays still stay in the processor's cache.
_MOST_FITS = 64
# Bounds the memory of long series, and the time for which a piece cannot stop.
_MOST_ROWS = 300_000
_MOST_REQUESTS = 10_000

logger = logging.getLogger(__name__)


class Company:
    """For the fits of one job, of which it remembers what they have in common."""

    def __init__(self, model: Model) -> None:
        self._preparer = model.preparer() if model.preparer else None
        self._requests: dict[object, Any] = {}
        self.model = replace(model, prepare=self._preparer) if self._preparer else model

    def parties(self, runs: Iterable[Run]) -> Iterator[list[Run]]:
        """The runs in order, as many at a time as gain by it."""
        party, rows = [], 0
        for run in runs:
            party.append(run)
            rows += len(run.span or ())
            if not self._preparer or len(party) == _MOST_FITS or rows > _MOST_ROWS:
                yield party
                party, rows = [], 0
        yield party

    def by_window(self, request_of: Callable[[PlannedFit], Any], fit: PlannedFit) -> Any:
        """A request that depends on the fit's window alone, which all groups then share."""
        if (window := (fit.get("start"), fit.get("end"))) not in self._requests:
            if len(self._requests) == _MOST_REQUESTS:
                self._requests.clear()
            self._requests[window] = request_of(fit)
        return self._requests[window]

    def prepare_alike(self, runs: list[Run]) -> None:
        """Gives their inputs to those that need no reading of their own."""
        if self._preparer and (runs := going(runs)):
            spans = [run.span for run in runs if run.span is not None]
            found = self._preparer.alike([run.request for run in runs], spans)
            for run, inputs in zip(runs, found, strict=True):
                run.inputs = inputs

    def fit(self, runs: list[Run], context: Context) -> None:
        """Gives its outcome, or its error, to each prepared run that the handler takes."""
        if not self._preparer:
            return
        quick = cast(QuickHandler, handler(self.model))
        runs = [run for run in going(runs) if quick.goes_together(run.request, run.inputs)]
        if not runs:
            return
        found = quick.together([run.request for run in runs], [run.inputs for run in runs], context)
        try:
            for run, outcome in zip(runs, found, strict=True):
                if isinstance(outcome, EngineError):
                    run.fail(outcome)
                else:
                    run.outcome = with_inputs(outcome, run.inputs)
        except FAULTS:
            logger.exception("Fits failed together, and those that are left will run one by one")
