"""The service over HTTP, on the embedded store, beside an empty job on the same stack."""

import json
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil

from benchmarks.caller import Caller, simulated_firm, slowest_during
from benchmarks.harness import Case, Target
from benchmarks.timing import timed
from service.models.registry import MODELS
from service.runtime.processes import python_command
from tests.support.service import Api, Process, Service, Store

EMPTY = "an empty job"
_CLIENTS = 8
_JOBS = 1200


def cases() -> Iterator[Case]:
    yield from _starts()
    worker = python_command("benchmarks.empty_worker", "--processes", 2)
    with Store() as store, Api(store.url) as api, Process(worker, redis_url=store.url):
        api.wait_ready()
        yield from _jobs(api.url)


def _starts() -> Iterator[Case]:
    with tempfile.TemporaryDirectory() as cache:
        for name, target in (("first, compiling", None), ("later", Target(at_most=5))):
            service = Service(workers=2)
            service.environment["NUMBA_CACHE_DIR"] = cache
            start = time.perf_counter()
            with service:
                seconds = time.perf_counter() - start
                first = _slowest_first_example(Caller(service.url)) if target else None
            yield Case(f"From `serve` to ready, {name}", seconds, target=target)
        yield Case("The slowest first `calibrate` example after that", first or 0.0)
    with Service(workers=2) as service:
        family = psutil.Process(service.pid)
        size = sum(p.memory_full_info().pss for p in [family, *family.children(recursive=True)])
    yield Case("Idle memory of all processes, shared pages counted once", size, "bytes")


def _slowest_first_example(caller: Caller) -> float:
    times = []
    for name, model in MODELS.items():
        start = time.perf_counter()
        caller.run(f"/v1/{name}/calibrate", json.dumps(model.calibrate.example).encode())
        times.append(time.perf_counter() - start)
    return max(times)


def _jobs(url: str) -> Iterator[Case]:
    caller = Caller(url)
    empty = "/v1/structural/simulate", json.dumps(MODELS["structural"].simulate.example).encode()
    small, large = (
        ("/v1/structural/calibrate", json.dumps({"data": {"columns": simulated_firm(n)}}).encode())
        for n in (250, 1000)
    )
    floor, quick, longer = (
        timed(lambda job=job: caller.run(*job), 3).seconds for job in (empty, small, large)
    )
    yield Case("Round trip, a fit of 250 inline rows", quick, "s", EMPTY, floor, Target(ratio=0.5))
    yield Case("Round trip, 1,000 inline rows", longer, "s", EMPTY, floor, Target(at_most=0.03))
    rates = _rate(url, small), _rate(url, empty)
    name = f"Fits of 250 inline rows, from {_CLIENTS} clients"
    yield Case(name, rates[0], "jobs/s", EMPTY, rates[1], Target(at_least=100))

    rows = (b"F%d,2020-01-02,%d.25,80\n" % (k, k) for k in range(1_000_000))
    upload = partial(Caller(url).upload, b"firm,date,equity,debt\n" + b"".join(rows))
    seconds, slowest = slowest_during(upload, lambda: caller.run(*small))
    yield Case("Upload of a million rows, with fits meanwhile", seconds)
    yield Case("The slowest of those fits", slowest, "s", "the fit alone", quick)


def _rate(url: str, job: tuple[str, bytes]) -> float:
    def client(_: int) -> None:
        caller = Caller(url)
        for _ in range(_JOBS // _CLIENTS):
            caller.run(*job)

    start = time.perf_counter()
    with ThreadPoolExecutor(_CLIENTS) as pool:
        list(pool.map(client, range(_CLIENTS)))
    return _JOBS / (time.perf_counter() - start)
