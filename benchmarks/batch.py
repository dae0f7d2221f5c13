"""A book of 20 firms, on one-year windows that are stepped monthly, over HTTP."""

import json
import os
import statistics
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.rig.caller import Caller, simulated_firm, slowest_during
from benchmarks.rig.harness import BenchmarkError, Case, Target
from benchmarks.rig.services import RELEASE, released_service
from service.models.registry import MODELS
from tests.support.service import Service

_ROUNDS = 7
_SMALL = "/v1/structural/calibrate", json.dumps(MODELS["structural"].calibrate.example).encode()


def cases() -> Iterator[Case]:
    label, book = _book()
    with Service(workers=1) as single, Service(workers=2) as double, released_service(2) as earlier:
        urls = single.url, double.url, earlier.url
        bodies = [_body(url, book) for url in urls]
        alone, together, _ = map(_batch, urls, bodies)
        # In turns, so that a change in the machine's speed falls on all alike.
        times = [list(map(_seconds, urls, bodies)) for _ in range(_ROUNDS)]
        one, two, released = map(statistics.median, zip(*times, strict=True))
        caller = Caller(double.url)
        _, slowest = slowest_during(
            lambda: _batch(double.url, bodies[1]), lambda: caller.run(*_SMALL), pause=0.1
        )
    if together["tables"] != alone["tables"] or together["summary"]["failed"]:
        raise BenchmarkError("two workers gave another table than one, or fits failed")
    name = f"{together['summary']['fits']:,} fits of {label}, on two workers"
    yield Case(name, two, "s", RELEASE, released, Target(ratio=4))
    yield Case("The same", two, "s", "one worker in place of two", one)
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


def _body(url: str, book: bytes) -> bytes:
    calibrate = {"data": {"dataset_id": Caller(url).upload(book)}}
    body = {"calibrate": calibrate, "group_by": "firm", "window": {"months": 12}}
    return json.dumps(body).encode()


def _seconds(url: str, body: bytes) -> float:
    start = time.perf_counter()
    _batch(url, body)
    return time.perf_counter() - start


def _batch(url: str, body: bytes) -> Any:
    return Caller(url).run("/v1/structural/batch", body)
