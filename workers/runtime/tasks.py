"""One task, from its claim to its completion: a single job, or a part of a batch or a study."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import copy_context
from functools import cache, partial
from typing import TypeVar

from service.runtime import logs
from service.runtime.settings import Settings
from service.runtime.startup import collecting_seldom
from service.schemas.problems import Problem, ProblemError, limit_exceeded
from service.store.connection import StoreError, connect, is_outage
from service.store.keys import Lane
from service.store.pieces import BLOCK, FitRow, without_repeats
from service.store.records import require_known_format
from service.store.tasks import MAX_ATTEMPTS, Claim, ClaimLostError, Tasks
from service.tables.core.storage import decode
from service.tables.core.table import Table
from workers.jobs.assignment import Assignment
from workers.jobs.group_tables import GroupTables
from workers.jobs.results import dumps
from workers.runtime.guard import Guard, out_of_memory

# A piece saves its rows after this long, and leaves its other fits to any free worker.
PIECE_SECONDS = 0.5
_RETRY_SECONDS = 0.2

T = TypeVar("T")
logger = logging.getLogger(__name__)
# By its job's id. The next piece is mostly of the same job, whose request may be large.
_last_campaign: dict[str, tuple[Assignment, GroupTables]] = {}


def take_task(lane: Lane, worker: str, wait: float = 0) -> bool:
    """Claims the lane's next task and sees it through. False if none came within `wait`."""
    settings, tasks = _resources()
    # Without the store, nothing is claimed and the message is replaced, or else the lease lapses.
    with suppress(StoreError):
        if (claim := tasks.claim(lane, worker, wait)) is not None:
            with collecting_seldom():
                copy_context().run(_Task(tasks, claim, settings).run)
            return True
    return False


@cache
def _resources() -> tuple[Settings, Tasks]:
    settings = Settings()
    return settings, Tasks(connect(str(settings.redis_url)), settings.lease_seconds)


class _Task:
    def __init__(self, tasks: Tasks, claim: Claim, settings: Settings) -> None:
        self._tasks = tasks
        self._claim = claim
        self._settings = settings
        self._guard = Guard(tasks, claim, settings)
        # Kept until the result is saved, since it takes a while to free those of a market.
        self._rows: list[FitRow] = []

    def run(self) -> None:
        claim, started = self._claim, time.monotonic()
        logs.job_id.set(claim.job_id)
        logs.request_id.set(claim.text("request_id") or None)
        with self._guard.watching(self._fail):
            try:
                save, outcome = self._compute(), "done"
            except ClaimLostError:
                save, outcome = lambda: False, ""
            except Exception as error:
                problem = self._explain(error)
                save, outcome = partial(self._fail, problem), problem.code
            self._guard.stop_the_clock()
            saved = _patiently(save)
        fields = {
            "task": claim.task,
            "kind": claim.text("kind"),
            "attempt": claim.attempt,
            "outcome": outcome if saved else "claim_lost",
            "seconds": round(time.monotonic() - started, 4),
        }
        level = logging.INFO if claim.piece is None else logging.DEBUG
        logger.log(level, "Task ended", extra={"fields": fields})

    def _compute(self) -> Callable[[], bool]:
        """Does the work, and gives the call that saves it."""
        claim, tasks = self._claim, self._tasks
        require_known_format(claim.record)
        if claim.attempt > MAX_ATTEMPTS:
            raise ProblemError(
                "worker_lost",
                f"The worker was lost in each of {MAX_ATTEMPTS} attempts. The work itself may be "
                "killing it, most often by taking all of the machine's memory.",
                status=500,
            )
        if claim.piece is not None:
            return self._run_piece(claim.piece)
        assignment = self._assignment()
        if "fits" in claim.record:
            everything = range(int(claim.record["fits"]))
            self._rows = _patiently(lambda: tasks.rows(claim))
            fits = _patiently(lambda: tasks.fits(claim, everything))
            result = assignment.gather(fits, self._rows)
        else:
            result = assignment.run(self._table(None), self._guard.progress)
        if len(result) > (limit := self._settings.max_result_bytes):
            raise limit_exceeded("bytes in the result", len(result), "max_result_bytes", limit)
        return partial(tasks.succeed, claim, result)

    def _assignment(self) -> Assignment:
        claim, tasks = self._claim, self._tasks
        return Assignment.of(
            _patiently(lambda: tasks.record(claim)),
            lambda name: _patiently(lambda: tasks.attached(claim, name)),
        )

    def _run_piece(self, piece: range) -> Callable[[], bool]:
        claim, tasks = self._claim, self._tasks
        if claim.attempt > 1 and len(piece) > 1:
            return self._split
        if claim.job_id not in _last_campaign:
            _last_campaign.clear()
            read = partial(tasks.table_spans, claim)
            tables = GroupTables(lambda spans: _patiently(lambda: read(spans)))
            _last_campaign[claim.job_id] = self._assignment(), tables
        assignment, tables = _last_campaign[claim.job_id]
        deadline = time.monotonic() + PIECE_SECONDS
        fits = _patiently(lambda: tasks.fits(claim, piece))
        rows: list[FitRow] = []
        for row in assignment.rows(fits, tables.spans(fits, self._table), self._guard.progress):
            rows.append(row)
            if time.monotonic() > deadline:
                break
        done, rest = piece[: len(rows)], piece[len(rows) :]
        halves = rest[: len(rest) // 2], rest[len(rest) // 2 :]
        return partial(tasks.complete_piece, claim, done, dumps([*without_repeats(rows)]), halves)

    def _table(self, slice_index: int | None) -> Table | None:
        content = _patiently(lambda: self._tasks.table(self._claim, slice_index))
        return None if content is None else decode(content)

    def _split(self) -> bool:
        """Queues a piece by blocks, or a block by fits, so that a fit that kills fails alone."""
        piece = self._claim.piece or range(0)
        size = BLOCK if len(piece) > BLOCK else 1
        parts = [piece[first : first + size] for first in range(0, len(piece), size)]
        return self._tasks.complete_piece(self._claim, range(0), b"", parts)

    def _fail(self, problem: Problem) -> bool:
        claim = self._claim
        if claim.piece is None:
            return self._tasks.fail(claim, problem)
        if len(claim.piece) > 1:
            return self._split()
        return self._tasks.complete_piece(
            claim, claim.piece, dumps([{"error": problem.detail, "error_code": problem.code}]), ()
        )

    def _explain(self, error: Exception) -> Problem:
        if isinstance(error, ProblemError):
            return error.problem
        if isinstance(error, MemoryError):
            return out_of_memory(self._settings).problem
        logger.error("A task failed unexpectedly", exc_info=error)
        detail = "The job met a fault in the service. The worker's log has it under the job's id."
        return ProblemError("internal_error", detail, status=500).problem


def _patiently(call: Callable[[], T]) -> T:
    """Waits out an outage of the store, so that work in hand is not lost with it."""
    while True:
        try:
            return call()
        except StoreError as error:
            if not is_outage(error):
                raise
            time.sleep(_RETRY_SECONDS)
