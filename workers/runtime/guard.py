"""The thread that watches over a running task: its lease, its progress, and its limits."""

import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import copy_context
from functools import cache, partial

import psutil

from service.runtime.settings import Settings
from service.schemas.problems import Problem, ProblemError
from service.store.connection import StoreError
from service.store.tasks import Claim, ClaimLostError, Tasks

_TICK_SECONDS = 0.1
# How long a task that has lost its claim has to notice, before its process is ended.
_PATIENCE_SECONDS = 0.8

logger = logging.getLogger(__name__)
_process = cache(psutil.Process)


class _Watcher:
    """One thread for all of a process's tasks, most of which end before its next tick."""

    def __init__(self) -> None:
        self._check: Callable[[], None] | None = None
        self._changing = threading.Condition()
        threading.Thread(target=self._tick, daemon=True).start()

    @contextmanager
    def calling(self, check: Callable[[], None]) -> Iterator[None]:
        """Calls `check` at every tick of this span, and never after it."""
        self._set(check)
        try:
            yield
        finally:
            self._set(None)

    def _set(self, check: Callable[[], None] | None) -> None:
        with self._changing:
            self._check = check
            self._changing.notify()

    def _tick(self) -> None:
        while True:
            with self._changing:
                self._changing.wait_for(lambda: self._check)
            time.sleep(_TICK_SECONDS)
            with self._changing:
                try:
                    if self._check:
                        self._check()
                except Exception:
                    logger.exception("The check of a task failed")


@cache
def _watcher(process_id: int) -> _Watcher:
    """A forked process needs its own, since it has none of its parent's threads."""
    return _Watcher()


class Guard:
    """Engines report to `progress`, which raises once the claim is lost.

    Nothing can interrupt compiled code, so a task past a limit, or deaf to the loss of its claim,
    is stopped by ending its process. Celery starts another.
    """

    def __init__(self, tasks: Tasks, claim: Claim, settings: Settings) -> None:
        self._tasks = tasks
        self._claim = claim
        self._settings = settings
        self._done = 0.0
        self._lost_at: float | None = None
        self._computing = True
        self._started_at = time.monotonic()
        self._process = _process(os.getpid())
        self._idle_bytes = self._process.memory_info().rss

    def progress(self, done: float) -> None:
        if self._lost_at is not None:
            raise ClaimLostError
        self._done = done

    def stop_the_clock(self) -> None:
        """Lifts the limits, for a task that only has to save its work."""
        self._computing = False

    @contextmanager
    def watching(self, fail: Callable[[Problem], object]) -> Iterator[None]:
        with _watcher(os.getpid()).calling(partial(copy_context().run, self._check, fail)):
            yield

    def _check(self, fail: Callable[[Problem], object]) -> None:
        if self._lost_at is None:
            self._renew()
        elif self._computing and time.monotonic() > self._lost_at + _PATIENCE_SECONDS:
            logger.warning("Ending the process of a task that did not stop")
            os._exit(1)
        if self._computing and (error := self._past_a_limit()):
            logger.warning("Ending the process of a task: %s", error)
            # If the store is down, the lease lapses and the next attempt meets the limit.
            with suppress(StoreError):
                fail(error.problem)
            os._exit(1)

    def _renew(self) -> None:
        # A batch's progress counts its finished fits; only a result makes it 1.
        done = float(min(self._done, 0.99)) if self._claim.piece is None and self._done > 0 else 0.0
        with suppress(StoreError):
            if not self._tasks.renew(self._claim, done):
                self._lost_at = time.monotonic()

    def _past_a_limit(self) -> ProblemError | None:
        seconds = self._settings.max_job_seconds
        if time.monotonic() - self._started_at > seconds:
            return ProblemError(
                "time_limit",
                f"The work ran past the limit of {seconds:g} s. Ask for less, or ask the operator "
                "to raise LATENT_CREDIT_MAX_JOB_SECONDS.",
            )
        if self._process.memory_info().rss - self._idle_bytes > self._settings.max_job_memory_bytes:
            return out_of_memory(self._settings)
        return None


def out_of_memory(settings: Settings) -> ProblemError:
    return ProblemError(
        "memory_limit",
        f"The work needed more memory than the limit of {settings.max_job_memory_bytes:,} bytes, "
        "or than the machine had. Ask for less, or ask the operator to raise "
        "LATENT_CREDIT_MAX_JOB_MEMORY_BYTES.",
    )
