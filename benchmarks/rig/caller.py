"""A client that costs little, since it shares the cores with the service that it measures."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from http import HTTPStatus
from http.client import HTTPConnection
from typing import Any
from urllib.parse import urlsplit

import numpy as np
import orjson

from benchmarks.rig.harness import BenchmarkError

_WAIT = {"Prefer": "wait=300"}


class Caller:
    """One connection, for one thread."""

    def __init__(self, url: str) -> None:
        self._connection = HTTPConnection(urlsplit(url).netloc, timeout=300)

    def upload(self, content: bytes) -> str:
        return str(self._ask("POST", "/v1/datasets", content, {})["id"])

    def run(self, path: str, body: bytes) -> Any:
        """The result of a job, which must succeed."""
        return _result(self._ask("POST", path, body, _WAIT))

    def submit(self, path: str, body: bytes) -> str:
        return str(self._ask("POST", path, body, {})["id"])

    def result(self, job_id: str) -> tuple[Any, float]:
        """The result of a job, and the moment at which its last byte arrived."""
        content = self._send("GET", f"/v1/jobs/{job_id}", None, _WAIT)
        arrived = time.perf_counter()
        return _result(orjson.loads(content)), arrived

    def _ask(self, method: str, path: str, body: bytes | None, headers: dict[str, str]) -> Any:
        return orjson.loads(self._send(method, path, body, headers))

    def _send(self, method: str, path: str, body: bytes | None, headers: dict[str, str]) -> bytes:
        self._connection.request(method, path, body, headers)
        reply = self._connection.getresponse()
        content = reply.read()
        if reply.status >= HTTPStatus.MULTIPLE_CHOICES:
            raise BenchmarkError(f"{path} answered {reply.status}: {content[:500]!r}")
        return content


def _result(job: Any) -> Any:
    if job["status"] != "succeeded":
        raise BenchmarkError(f"a job is {job['status']}: {job['error']}")
    return job["result"]


def simulated_firm(rows: int, seed: int = 1) -> dict[str, list[Any]]:
    """Daily columns of a firm whose equity is about a fifth of its assets."""
    equity = 20 * np.exp(np.random.default_rng(seed).normal(0, 0.02, rows).cumsum())
    return {
        "date": np.busday_offset("2002-01-02", np.arange(rows)).astype(str).tolist(),
        "equity": equity.round(4).tolist(),
        "debt": np.linspace(80, 85, rows).round(4).tolist(),
        "rate": [0.02] * rows,
    }


def slowest_during(
    long: Callable[[], object], short: Callable[[], object], pause: float = 0.05
) -> tuple[float, float]:
    """The seconds that `long` takes, and the most that `short` took, called again and again."""
    with ThreadPoolExecutor(1) as pool:
        start = time.perf_counter()
        finished = pool.submit(lambda: (long(), time.perf_counter())[1])
        times: list[float] = []
        while not times or not finished.done():
            before = time.perf_counter()
            short()
            times.append(time.perf_counter() - before)
            time.sleep(pause)
        return finished.result() - start, max(times)
