"""A book of 20 firms, on one-year windows that are stepped monthly, from upload to result."""

import json
import os
import statistics
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.caller import Caller, simulated_firm, slowest_during
from benchmarks.harness import BenchmarkError, Case, Target
from service.models.registry import MODELS
from tests.support.cluster import Cluster
from tests.support.service import Worker, wait_for

_ROUNDS = 7
_SMALL = "/v1/structural/calibrate", json.dumps(MODELS["structural"].calibrate.example).encode()


def cases() -> Iterator[Case]:
    label, book = _book()
    with Cluster() as single, Cluster() as double, Worker(double.store.url):
        both = 'latent_credit_workers{lane="piece"} 2'
        wait_for(lambda: both in double.client.get("/metrics").text, "the second worker")
        urls = single.api.url, double.api.url
        alone, together = (_batch(url, book) for url in urls)
        # In turns, so that a change in the machine's speed falls on both alike.
        times = [[_seconds(url, book) for url in urls] for _ in range(_ROUNDS)]
        one, two = map(statistics.median, zip(*times, strict=True))
        caller = Caller(double.api.url)
        _, slowest = slowest_during(
            lambda: _batch(double.api.url, book), lambda: caller.run(*_SMALL), pause=0.2
        )
    if together["tables"] != alone["tables"] or together["summary"]["failed"]:
        raise BenchmarkError("two workers gave another table than one, or fits failed")
    name = f"{together['summary']['fits']:,} fits of {label}, on two workers"
    yield Case(name, two, "s", "one worker", one, Target(at_most=8, ratio=1.7))
    yield Case("The slowest small job sent meanwhile", slowest, target=Target(at_most=1))


def _book() -> tuple[str, bytes]:
    if folder := os.environ.get("LATENT_CREDIT_TEST_DATA"):
        return "20 real firms", Path(folder, "data/equity/us_financials_daily.csv").read_bytes()
    lines = [
        ",".join(map(str, (f"F{firm}", *row)))
        for firm in range(20)
        for row in zip(*simulated_firm(4700, firm).values(), strict=True)
    ]
    return "20 simulated firms", "\n".join(["firm,date,equity,debt,rate", *lines]).encode()


def _seconds(url: str, book: bytes) -> float:
    start = time.perf_counter()
    _batch(url, book)
    return time.perf_counter() - start


def _batch(url: str, book: bytes) -> Any:
    caller = Caller(url)
    calibrate = {"data": {"dataset_id": caller.upload(book)}}
    body = {"calibrate": calibrate, "group_by": "firm", "window": {"months": 12}}
    return caller.run("/v1/structural/batch", json.dumps(body).encode())
