"""The service over HTTP, on the embedded store, beside R's DtD and an empty job."""

import json
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import median

from benchmarks.rig.caller import Caller, simulated_firm, slowest_during
from benchmarks.rig.dtd import ROWS, dtd_baseline
from benchmarks.rig.empty_worker import UNFITTED
from benchmarks.rig.harness import Case, Target
from benchmarks.rig.services import memory_of
from benchmarks.rig.timing import timed
from service.models.registry import MODELS
from service.runtime.processes import python_command
from tests.support.service import Api, Process, Service, Store

EMPTY = "an empty job"
_CLIENTS = 8
_ROUNDS = 5
_JOBS_IN_ROUND = 240
# A worker that has had no job for this long has gone back to waiting on Celery.
_IDLE_SECONDS = 0.15

Job = tuple[str, bytes]


def cases() -> Iterator[Case]:
    worker = python_command("benchmarks.rig.empty_worker", "--processes", 2)
    with Store() as store, Api(store.url) as api, Process(worker, redis_url=store.url):
        api.wait_ready()
        yield from _jobs(api.url)
    yield from _starts()


def _starts() -> Iterator[Case]:
    with tempfile.TemporaryDirectory() as cache:
        for later in (False, True):
            service = Service(workers=2)
            service.environment["NUMBA_CACHE_DIR"] = cache
            start = time.perf_counter()
            with service:
                seconds = time.perf_counter() - start
                if not later:
                    yield Case("From `serve` to ready, first, compiling", seconds)
                    continue
                yield Case("From `serve` to ready, later", seconds, target=Target(at_most=5))
                size = memory_of(service)
                yield Case("Idle memory of all processes, shared pages counted once", size, "bytes")
                first = _slowest_first_example(Caller(service.url))
                yield Case("The slowest first `calibrate` example after that", first)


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
    small, large, whole = _fit(250, tables=[]), _fit(ROWS, tables=[]), _fit(ROWS)
    floor, quick, longer, longest = _in_turns(
        lambda job: timed(lambda: caller.run(*job)).seconds, empty, small, large, whole
    )
    peer = _dtd(caller)
    name = f"Round trip, a fit of {ROWS:,} inline rows with `tables: []`"
    yield Case(name, longer, "s", *peer, Target(ratio=10))
    yield Case("The same, with all its tables", longest, "s", *peer)
    rested = _in_turns(partial(_after_rest, caller), empty, large)
    yield Case("With `tables: []`, on workers that were idle", rested[1], "s", EMPTY, rested[0])
    yield Case("Round trip, 250 inline rows with `tables: []`", quick, "s", EMPTY, floor)
    unfitted = _fit(250, tables=[], label=UNFITTED)
    fits, empties, ceiling = _in_turns(partial(_rate, url), small, empty, unfitted)
    name = f"Those fits, from {_CLIENTS} clients"
    yield Case(name, fits, "jobs/s", EMPTY, empties, Target(ratio=0.8))
    name = "The same requests, if the worker neither reads nor fits them"
    yield Case(name, ceiling, "jobs/s", EMPTY, empties)

    rows = (b"F%d,2020-01-02,%d.25,80\n" % (k, k) for k in range(1_000_000))
    upload = partial(Caller(url).upload, b"firm,date,equity,debt\n" + b"".join(rows))
    seconds, slowest = slowest_during(upload, lambda: caller.run(*small))
    yield Case("Upload of a million rows, with fits meanwhile", seconds)
    yield Case("The slowest of those fits", slowest, "s", "the fit alone", quick)


def _fit(rows: int, **options: object) -> Job:
    body = {"data": {"columns": simulated_firm(rows)}, **options}
    return "/v1/structural/calibrate", json.dumps(body).encode()


def _dtd(caller: Caller) -> tuple[str, float]:
    """DtD's call alone, on the same firm. It is checked against our fit on its terms."""
    firm, time_column = simulated_firm(ROWS), [row / 252 for row in range(ROWS)]
    columns = {"time": time_column} | {name: firm[name] for name in ("equity", "debt", "rate")}
    body = {"data": {"columns": columns}, "debt_changes": "returns", "tables": []}
    result = caller.run("/v1/structural/calibrate", json.dumps(body).encode())
    return dtd_baseline(result["parameters"]["volatility"], **columns)


def _in_turns(measure: Callable[[Job], float], *jobs: Job) -> list[float]:
    """The median for each job. They take turns, since the machine's speed drifts."""
    rounds = [[measure(job) for job in jobs] for _ in range(_ROUNDS)]
    return [median(figures) for figures in zip(*rounds, strict=True)]


def _after_rest(caller: Caller, job: Job) -> float:
    times = []
    for _ in range(3):
        time.sleep(_IDLE_SECONDS)
        start = time.perf_counter()
        caller.run(*job)
        times.append(time.perf_counter() - start)
    return median(times)


def _rate(url: str, job: Job) -> float:
    def client(_: int) -> None:
        caller = Caller(url)
        for _ in range(_JOBS_IN_ROUND // _CLIENTS):
            caller.run(*job)

    start = time.perf_counter()
    with ThreadPoolExecutor(_CLIENTS) as pool:
        list(pool.map(client, range(_CLIENTS)))
    return _JOBS_IN_ROUND / (time.perf_counter() - start)
