"""A worker's main process. It starts a Celery pool for each lane, and keeps the store in order."""

import logging
import multiprocessing
import signal
import socket
import time
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Any

import psutil
import redis

from service.runtime.settings import Settings
from service.store.connection import QUICK_SECONDS, StoreError, connect
from service.store.fitness import durability
from service.store.keys import LANES
from service.store.upkeep import Upkeep, worker_name
from workers.runtime.pool import START_METHOD, run_pool

SWEEP_SECONDS = 1.0
ALIVE_SECONDS = 5.0
# After an outage of the store every lease has lapsed. Workers get this long to renew theirs.
RENEWAL_SECONDS = 2.0
_POLL_SECONDS = 0.02

logger = logging.getLogger(__name__)


def keep(settings: Settings, processes: int) -> int:
    """Runs until SIGTERM or SIGINT, or until a pool dies, and gives the exit status."""
    assert settings.redis_url is not None
    name = worker_name(socket.gethostname())
    context: Any = multiprocessing.get_context(START_METHOD)
    listeners, pools = [], []
    for lane in LANES:
        listener, speaker = context.Pipe(duplex=False)
        pools.append(context.Process(target=run_pool, args=(lane, name, processes, speaker)))
        pools[-1].start()
        listeners.append(listener)

    stop = _Stop()
    client = connect(settings.redis_url, QUICK_SECONDS)
    upkeep = Upkeep(client, name)
    sentinels = [pool.sentinel for pool in pools]

    def pools_run() -> bool:
        return all(pool.is_alive() for pool in pools)

    while not stop.asked and pools_run() and not all(pipe.poll() for pipe in listeners):
        time.sleep(_POLL_SECONDS)
    _check_durability(client)
    if settings.webhook_hosts:
        # Imported here, since its HTTP client is slow to load.
        from workers.runtime.webhooks import start_webhooks

        start_webhooks(upkeep, settings)
    sweeper = _Sweeper(upkeep)
    while not stop.asked and pools_run():
        sweeper.sweep()
        wait([*sentinels, stop.bell], SWEEP_SECONDS)

    if not stop.asked:
        logger.error("A pool of this worker died, so the worker stops")
    _stop_pools(pools, upkeep, settings.shutdown_grace_seconds if stop.asked else 0)
    with suppress(StoreError):
        _log_tasks("Handed back", upkeep.leave(blameless=stop.asked))
    return 0 if stop.asked else 1


class _Stop:
    """Notes a request to stop, and wakes whoever waits on `bell`."""

    def __init__(self) -> None:
        self.asked = False
        self.bell, self._clapper = socket.socketpair()
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, self._ask)

    def _ask(self, *_: object) -> None:
        self.asked = True
        self._clapper.send(b"!")


class _Sweeper:
    def __init__(self, upkeep: Upkeep) -> None:
        self._upkeep = upkeep
        self._reachable_since: float | None = time.monotonic()

    def sweep(self) -> None:
        now = time.monotonic()
        since = now if self._reachable_since is None else self._reachable_since
        try:
            lapsed = self._upkeep.sweep(ALIVE_SECONDS, reclaim=now - since >= RENEWAL_SECONDS)
        except StoreError as error:
            if self._reachable_since is not None:
                logger.warning("The store refuses or does not answer: %s", error)
            self._reachable_since = None
        else:
            self._reachable_since = since
            _log_tasks("Took back from a lost worker", lapsed)


def _check_durability(client: redis.Redis) -> None:
    with suppress(StoreError):
        faults, unchecked = durability(client)
        if faults:
            logger.warning("This Redis can lose accepted jobs: %s", "; ".join(faults))
        if unchecked:
            logger.warning("This Redis hides its settings. Unchecked: %s", "; ".join(unchecked))


def _stop_pools(pools: Sequence[BaseProcess], upkeep: Upkeep, grace: float) -> None:
    """Lets running tasks finish for `grace` seconds, then kills what is left."""
    family = psutil.Process().children(recursive=True)
    deadline = time.monotonic() + grace
    for pool in pools:
        pool.terminate()
    # Celery takes seconds to stop even when idle, so it is the tasks that are waited for.
    while time.monotonic() < deadline and any(pool.is_alive() for pool in pools):
        with suppress(StoreError):
            if not upkeep.is_busy():
                break
        time.sleep(_POLL_SECONDS)
    for process in family + psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            process.kill()


def _log_tasks(what: str, tasks: Sequence[str]) -> None:
    for task in tasks:
        fields = {"job_id": task.partition("/")[0], "task": task}
        logger.warning(what, extra={"fields": fields})
