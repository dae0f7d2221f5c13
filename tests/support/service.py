"""Real processes for tests and benchmarks: the whole service, or a store, API or worker alone.

Each is a context manager that starts the process and waits until it is of use. Keyword arguments
are settings, such as `lease_seconds=1`. None outlives the Python process that started it.

    with Service(api_keys="ann:secret") as service:
        service.client.get("/v1/models")

    with Store() as store, Api(store.url) as api, Worker(store.url):
        api.wait_ready()
"""

import os
import re
import socket
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import httpx
import pytest
import redis

from service.cli.children import Child
from service.cli.embedded import embedded_store
from service.cli.environment import PREFIX, variable
from service.runtime.processes import python_command, python_environment

# Long enough for a first start, which compiles the engines.
START_SECONDS = 280
STOP_SECONDS = 30


def wait_for(condition, what, seconds=60, interval=0.05):
    """The first true value of `condition()`. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(interval)
    return value


def environment_with(**settings):
    """This process's environment, with these settings and no others."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(PREFIX)}
    given = {variable(name): str(value) for name, value in settings.items() if value is not None}
    return python_environment(inherited | given)


def cli_command(*arguments):
    return python_command("service.cli", *arguments)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Process:
    """A command, with a temporary folder and a log. It can be started again after it has ended."""

    def __init__(self, command=(), **settings):
        self.command = command
        self.environment = environment_with(**settings)
        self.child = None
        self._resources = ExitStack()
        self.folder = Path(self._resources.enter_context(tempfile.TemporaryDirectory())).resolve()
        self._log_path = self.folder / "log"
        self._log_start = 0

    @property
    def pid(self):
        return self.child.pid

    @property
    def log(self):
        """All that it has written to stdout and stderr."""
        return self._log_path.read_text(errors="replace")

    def launch(self):
        """Starts it without waiting."""
        with self._log_path.open("ab") as output:
            self._log_start = output.tell()
            self.child = Child(self.command, self.environment, output)

    def start(self):
        self.launch()
        self.wait_started()

    def wait_started(self):
        """Returns once it is of use."""

    def wait_until(self, condition, what):
        def holds():
            if not (value := condition()) and self.child.exit_status() is not None:
                raise RuntimeError(f"{self.command} ended before {what}:\n{self.log}")
            return value

        return wait_for(holds, what, START_SECONDS)

    def wait_for_line(self, pattern):
        """The match of a pattern in what it has written since its last start."""
        return self.wait_until(
            lambda: re.search(pattern, self._log_path.read_bytes()[self._log_start :].decode()),
            f"the line {pattern!r}",
        )

    def stop(self):
        """Sends SIGTERM, and gives the exit status."""
        self.child.stop(STOP_SECONDS)
        return self.child.exit_status()

    def kill(self):
        """Sends SIGKILL to its whole process group."""
        self.child.kill()

    def close(self):
        if self.child is not None:
            self.kill()
        self._resources.close()

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.close()
            raise
        return self

    def __exit__(self, *_):
        self.close()


class Store(Process):
    """A persistent store at `url`: the embedded server, or the system's `redis-server` on TCP."""

    def __init__(self, server="embedded", max_bytes=2**30):
        super().__init__()
        if server == "embedded":
            store = self._resources.enter_context(embedded_store(self.folder, max_bytes))
            self.command, self.url = store.command(), store.url
        else:
            port = free_port()
            options = f"--bind 127.0.0.1 --port {port} --maxmemory {max_bytes} --appendonly yes"
            self.command = [server, *options.split(), "--appendfsync", "always"]
            self.command += ["--dir", str(self.folder)]
            self.url = f"redis://127.0.0.1:{port}/0"
        self.redis = self._resources.enter_context(redis.Redis.from_url(self.url))

    def wait_started(self):
        self.wait_until(self._answers, "the store's first answer")

    def _answers(self):
        try:
            return self.redis.ping()
        except redis.ConnectionError:
            return False


class Worker(Process):
    """What `latent-credit worker` runs. It is warm once an API's `wait_ready` returns."""

    def __init__(self, redis_url, workers=1, **settings):
        command = python_command("workers", "--processes", workers)
        super().__init__(command, redis_url=redis_url, **settings)


class HttpProcess(Process):
    """A process that prints its `url`. Its `client` sends no key unless a test adds one."""

    def __init__(self, command, **settings):
        super().__init__(command, **settings)
        self.client = self._resources.enter_context(httpx.Client(timeout=120, trust_env=False))

    def wait_started(self):
        self.url = self.wait_for_line(r"latent-credit is \w+ at (\S+)\n")[1]
        self.client.base_url = self.url
        self.client.get("/healthz").raise_for_status()

    def wait_ready(self):
        """Waits until the store answers and a warm worker is alive."""
        self.wait_until(lambda: self.client.get("/readyz").is_success, "readiness")


class Api(HttpProcess):
    """`latent-credit api`."""

    def __init__(self, redis_url, port=0, **settings):
        super().__init__(cli_command("api", "--port", port), redis_url=redis_url, **settings)


class Service(HttpProcess):
    """`latent-credit serve`, on the embedded store unless it is given a `redis_url`."""

    def __init__(self, workers=1, port=0, **settings):
        super().__init__((), **settings)
        self.data_dir = self.folder / "data"
        self.redis_url = settings.get("redis_url") or f"unix://{self.data_dir}/store/store.sock"
        self.command = cli_command(
            "serve", "--port", port, "--workers", workers, "--data-dir", self.data_dir
        )


@pytest.fixture(scope="session")
def service():
    """One service with default settings, shared by the tests that do it no harm."""
    with Service(workers=2) as running:
        yield running
