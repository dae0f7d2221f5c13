"""A report and the downloads of a 5,000-row result, over HTTP, and what others wait meanwhile."""

import time
from collections.abc import Iterator
from functools import partial

import httpx

from benchmarks.rig.caller import simulated_firm, slowest_during
from benchmarks.rig.harness import BenchmarkError, Case, Target
from benchmarks.rig.timing import timed
from service.models.registry import MODELS
from tests.support.service import Service

ROWS = 5000
_WAIT = {"Prefer": "wait=300"}


def cases() -> Iterator[Case]:
    with Service() as service, httpx.Client(base_url=service.url, trust_env=False) as other:
        client = service.client
        job = _calibrated(client, ROWS)
        report = partial(_fetch, client, f"{job}/report")
        example = MODELS["structural"].calibrate.example
        small_job = partial(_submit, other, example)
        small_job()

        start = time.perf_counter()
        report()
        first = time.perf_counter() - start
        yield Case(f"Report of {ROWS:,} rows, the first", first, target=Target(at_most=2))
        yield Case(
            f"Report of {ROWS:,} rows",
            timed(report, 2, warm=True).seconds,
            target=Target(at_most=2),
        )
        busy, delay = slowest_during(lambda: [report() for _ in range(5)], small_job)
        _, idle = slowest_during(lambda: time.sleep(busy), small_job)
        yield Case("The slowest small job during reports", delay, "s", "with no report", idle)

        as_json = timed(partial(_fetch, client, job)).seconds
        for name, path in (
            ("Table `path` as CSV", "tables/path.csv"),
            ("Workbook", "workbook.xlsx"),
        ):
            seconds = timed(partial(_fetch, client, f"{job}/{path}")).seconds
            yield Case(name, seconds, "s", "the result as JSON", as_json)

        larger = partial(_fetch, client, f"{_calibrated(client, 10 * ROWS)}/report")
        yield Case(f"Report of {10 * ROWS:,} rows", timed(larger).seconds)


def _calibrated(client: httpx.Client, rows: int) -> str:
    """The path of a job that calibrated a simulated firm."""
    return _submit(client, {"data": {"columns": simulated_firm(rows)}})


def _submit(client: httpx.Client, body: object) -> str:
    job = client.post("/v1/structural/calibrate", json=body, headers=_WAIT).json()
    if job["status"] != "succeeded":
        raise BenchmarkError(f"a job did not succeed: {job}")
    return f"/v1/jobs/{job['id']}"


def _fetch(client: httpx.Client, path: str) -> bytes:
    return client.get(path).raise_for_status().content
