"""Runs the store, a worker and the API together, and restarts whichever dies."""

import logging
import os
import socket
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import IO

from service.cli.children import Child
from service.cli.embedded import embedded_store
from service.cli.environment import require_usable_redis, variable
from service.cli.errors import CommandError
from service.cli.listener import listen, local_address, local_url
from service.cli.repair import mend
from service.runtime.processes import python_command, python_environment
from service.runtime.settings import Settings

POLL_SECONDS = 0.05
FIRST_DELAY_SECONDS = 0.1
MAX_DELAY_SECONDS = 5.0
# A process that lived this long was not in a crash loop, so its back-off starts afresh.
STABLE_SECONDS = 10.0
# How long a process has to exit, beyond the grace that jobs are given.
STOP_SECONDS = 10.0
SLOW_START_SECONDS = 6.0
SLOW_START = "Still starting. The first start compiles the engines, which can take a few minutes."

logger = logging.getLogger(__name__)


@dataclass
class Part:
    """One process of the service, through all its restarts."""

    name: str
    command: Sequence[str]
    environment: Mapping[str, str]
    output: IO[bytes]
    descriptors: Sequence[int] = ()
    # Where it explains a failure, if not in `output`.
    log_path: Path | None = None
    # Called when it has died. Says whether a cause was removed, or raises one that cannot be.
    mend: Callable[[], bool] = lambda: False
    _child: Child = field(init=False)
    _started_at: float = 0.0
    _delay: float = 0.0
    _restart_at: float | None = None

    def start(self) -> None:
        self._child = Child(self.command, self.environment, self.output, self.descriptors)
        self._started_at = time.monotonic()
        self._restart_at = None

    def stop(self, patience: float) -> None:
        self._child.stop(patience)

    def require_alive(self) -> None:
        status = self._child.exit_status()
        if status is not None and self.mend():
            self._child.kill()
            self.start()
        elif status is not None:
            where = f" See {self.log_path}." if self.log_path else ""
            raise CommandError(f"The {self.name} could not start (exit status {status}).{where}")

    def revive(self) -> None:
        """Restarts the process if it has died, after a delay that doubles while it keeps dying."""
        now = time.monotonic()
        if self._restart_at is None and (status := self._child.exit_status()) is not None:
            self._child.kill()
            if now - self._started_at > STABLE_SECONDS:
                self._delay = 0.0
            self._delay = min(max(2 * self._delay, FIRST_DELAY_SECONDS), MAX_DELAY_SECONDS)
            self._restart_at = now + self._delay
            logger.warning(
                "The %s ended with status %d; restarting in %g s", self.name, status, self._delay
            )
            self._try_to_mend()
        if self._restart_at is not None and now >= self._restart_at:
            try:
                self.start()
            except OSError as error:
                self._restart_at = now + MAX_DELAY_SECONDS
                logger.error("The %s could not be restarted: %s", self.name, error)

    def _try_to_mend(self) -> None:
        try:
            self.mend()
        except (CommandError, OSError) as error:
            logger.error("%s", error)


@contextmanager
def supervised_service(
    settings: Settings,
    *,
    host: str,
    port: int,
    workers: int,
    data_dir: Path,
    tell: Callable[[str], None],
    output: IO[bytes],
    disposable: bool = False,
) -> Iterator[str]:
    """Yields the URL of a ready service, and stops it afterwards: API, worker, then store.

    An interrupt while it stops kills the process that it is waiting for. A `disposable` service
    has nothing to save, so its processes are killed at once.
    """
    environment = python_environment(os.environ)
    parts: list[Part] = []
    with ExitStack() as stack:

        def start(part: Part, patience: float = STOP_SECONDS) -> None:
            part.start()
            stack.callback(part.stop, 0 if disposable else patience)
            parts.append(part)

        store = None
        if settings.redis_url is None:
            store = stack.enter_context(embedded_store(data_dir, settings.store_max_bytes))
            environment[variable("redis_url")] = store.url
            environment[variable("store_folder")] = str(store.folder)
        else:
            require_usable_redis(settings.redis_url)
        # Bound here, so that a client that connects while the API restarts only has to wait.
        listener = stack.enter_context(listen(host, port, settings))
        if store is not None:
            own = [store.lock], store.log_path, partial(mend, store)
            start(Part("store", store.command(), environment, output, *own))
            _wait_until(store.answers, parts, lambda: tell("The store is loading its data."))

        worker = python_command("workers", "--processes", workers)
        grace = settings.shutdown_grace_seconds
        start(Part("worker", worker, environment, output), grace + STOP_SECONDS)
        api = python_command("service.cli.api", listener.fileno())
        start(Part("API", api, environment, output, [listener.fileno()]))
        # Closed before the API stops, or new clients would wait for an API that is not coming.
        stack.callback(listener.close)

        _wait_until(lambda: _is_ready(listener), parts, lambda: tell(SLOW_START))
        stack.enter_context(_reviving(parts))
        yield local_url(listener)


def _wait_until(
    condition: Callable[[], bool], parts: Sequence[Part], when_slow: Callable[[], None]
) -> None:
    slow_at: float | None = time.monotonic() + SLOW_START_SECONDS
    while not condition():
        for part in parts:
            part.require_alive()
        if slow_at is not None and time.monotonic() > slow_at:
            slow_at = None
            when_slow()
        time.sleep(POLL_SECONDS)


def _is_ready(listener: socket.socket) -> bool:
    with closing(HTTPConnection(*local_address(listener), timeout=1)) as connection:
        try:
            connection.request("GET", "/readyz")
            return connection.getresponse().status == HTTPStatus.OK
        except (OSError, HTTPException):
            return False


@contextmanager
def _reviving(parts: Sequence[Part]) -> Iterator[None]:
    stopping = threading.Event()

    def watch() -> None:
        while not stopping.wait(2 * POLL_SECONDS):
            for part in parts:
                part.revive()

    thread = threading.Thread(target=watch, name="supervisor", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join()
