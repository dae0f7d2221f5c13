"""A whole market in one `structural` batch, over HTTP: a year of days for each simulated firm."""

import io
import json
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.rig.caller import Caller
from benchmarks.rig.harness import BenchmarkError, Case, Target, require_agreement
from benchmarks.rig.services import RELEASE, memory_of, released_service
from tests.support.service import Service

_FIRMS, _MORE_FIRMS, _DAYS, _ROUNDS = 20_000, 80_000, 253, 5
_METHODS = ("kmv", "two_equation")


class _Run(NamedTuple):
    """The seconds from the request until it was accepted, and until its result had arrived."""

    accepted: float
    seconds: float
    job_id: str
    result: Any


def cases() -> Iterator[Case]:
    file = simulated_market(_FIRMS)
    with (
        released_service(2) as earlier,
        Service(workers=1) as single,
        Service(workers=2) as service,
    ):
        services = earlier, single, service
        bodies = [{"calibrate": _data(each, file)} for each in services]
        # In turns, so that a change in the machine's speed falls on all alike.
        rounds = [list(map(_run, services, bodies)) for _ in range(_ROUNDS)]
        released, alone, run = map(_typical, zip(*rounds, strict=True))
        data = bodies[-1]["calibrate"]
        # Where the debt stands still, financing changes nothing.
        steady = (np.array(_volatilities(own))[::2] for own in (run, released))
        require_agreement("The volatilities of firms with steady debt", *steady, rtol=1e-5)
        name = f"{_FIRMS:,} firms, from the request to the result"
        yield Case(name, run.seconds, "s", RELEASE, released.seconds, Target(ratio=8))
        yield Case("The same", run.seconds, "s", "one worker in place of two", alone.seconds)
        name = "Accepting that request"
        yield Case(name, run.accepted, "s", RELEASE, released.accepted, Target(at_most=1))
        others = {f"`{name}`": {"calibrate": data | {"method": name}} for name in _METHODS}
        others["Evaluations at those fits"] = {
            "evaluate": data | {"parameters": {"job_id": run.job_id}}
        }
        for name, body in others.items():
            seconds = _run(service, body).seconds
            yield Case(f"{name}, {_FIRMS:,} firms", seconds, "s", "`mle`", run.seconds)
    yield from _larger(file)


def _larger(smaller: bytes) -> Iterator[Case]:
    file = simulated_market(_MORE_FIRMS)
    with Service(workers=2) as service, ThreadPoolExecutor(1) as pool:

        def upload_and_run() -> tuple[float, dict[str, Any]]:
            start = time.perf_counter()
            body = {"calibrate": _data(service, file)}
            seconds = time.perf_counter() - start
            _run(service, body)
            return seconds, body

        work, peak = pool.submit(upload_and_run), 0
        while not work.done():
            peak = max(peak, memory_of(service))
            time.sleep(0.2)
        upload, body = work.result()
        # Watching the memory slows a run. These take turns, so the API holds neither's table.
        bodies = body, {"calibrate": _data(service, smaller)}
        rounds = [[_run(service, own).seconds for own in bodies] for _ in range(_ROUNDS)]
    more, fewer = map(median, zip(*rounds, strict=True))
    times = _MORE_FIRMS // _FIRMS
    linear = f"{times} times the time of {_FIRMS:,}", times * fewer
    yield Case(f"{_MORE_FIRMS:,} firms", more, "s", *linear, Target(ratio=0.8))
    yield Case(f"Their upload, {len(file) / 1e6:.0f} MB of Parquet", upload)
    name = "Peak memory of all processes, the store's too, from that upload to the first result"
    yield Case(name, peak, "bytes", target=Target(at_most=4e9))


def simulated_market(firms: int) -> bytes:
    """A Parquet file. Every other firm's debt changes each quarter."""
    random = np.random.default_rng(1)
    shocks = random.normal(0, random.uniform(0.01, 0.03, (firms, 1)), (firms, _DAYS))
    borrowing = random.normal(0.01, 0.02, (firms, _DAYS // 63 + 1))
    borrowing[::2] = 0
    debt = random.uniform(20, 150, (firms, 1)) * np.exp(borrowing.cumsum(1))
    names = pa.array([f"F{firm}" for firm in range(firms)])
    columns = {
        "firm": pa.DictionaryArray.from_arrays(np.arange(firms, dtype="i4").repeat(_DAYS), names),
        "date": np.tile(np.busday_offset("2023-01-02", np.arange(_DAYS)), firms),
        "equity": (40 * np.exp(shocks.cumsum(1))).round(3).ravel(),
        "debt": debt.round(2)[:, np.arange(_DAYS) // 63].ravel(),
        "rate": np.full(firms * _DAYS, 0.03),
    }
    pq.write_table(pa.table(columns), file := io.BytesIO())
    return file.getvalue()


def _data(service: Service, file: bytes) -> dict[str, Any]:
    return {"data": {"dataset_id": Caller(service.url).upload(file)}}


def _run(service: Service, body: dict[str, Any]) -> _Run:
    caller, start = Caller(service.url), time.perf_counter()
    job_id = caller.submit("/v1/structural/batch", json.dumps(body | {"group_by": "firm"}).encode())
    accepted = time.perf_counter() - start
    result, arrived = caller.result(job_id)
    if result["summary"]["failed"]:
        raise BenchmarkError(f"fits failed: {result['warnings']}")
    return _Run(accepted, arrived - start, job_id, result)


def _typical(runs: Sequence[_Run]) -> _Run:
    accepted, seconds = median(r.accepted for r in runs), median(r.seconds for r in runs)
    return runs[0]._replace(accepted=accepted, seconds=seconds)


def _volatilities(run: _Run) -> list[float]:
    fits = run.result["tables"]["fits"]
    by_firm = dict(zip(fits["group"], fits["volatility"], strict=True))
    return [by_firm[f"F{firm}"] for firm in range(len(by_firm))]
