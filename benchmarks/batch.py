"""A book of 20 firms, on one-year windows that are stepped monthly, from upload to result."""

import json
import os
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.caller import Caller, simulated_firm, slowest_during
from benchmarks.harness import BenchmarkError, Case, Target
from service.schemas.registry import MODELS
from tests.support.service import Api, Store, Worker, wait_for

_SMALL = "/v1/structural/calibrate", json.dumps(MODELS["structural"].calibrate.example).encode()


def cases() -> Iterator[Case]:
    label, book = _book()
    with Store() as store, Api(store.url) as api, Worker(store.url):
        api.wait_ready()
        one, alone = _median(api.url, book)
        with Worker(store.url):
            both = 'latent_credit_workers{lane="piece"} 2'
            wait_for(lambda: both in api.client.get("/metrics").text, "the second worker")
            two, together = _median(api.url, book)
            caller = Caller(api.url)
            _, slowest = slowest_during(
                lambda: _batch(api.url, book), lambda: caller.run(*_SMALL), pause=0.2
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


def _median(url: str, book: bytes) -> tuple[float, Any]:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        result = _batch(url, book)
        times.append(time.perf_counter() - start)
    return sorted(times)[1], result


def _batch(url: str, book: bytes) -> Any:
    caller = Caller(url)
    calibrate = {"data": {"dataset_id": caller.upload(book)}}
    body = {"calibrate": calibrate, "group_by": "firm", "window": {"months": 12}}
    return caller.run("/v1/structural/batch", json.dumps(body).encode())
