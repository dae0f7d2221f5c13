"""Jobs of every kind, with a process killed every few seconds. A lost or changed result fails it.

The first half kills any part. The second kills only pool processes, so that the API, the workers'
main processes and the store live long enough for a leak to show.

Kills can hit every attempt at one task, which the service then gives up, and says so. Such a job is
counted, and sent again. The variable SOAK_JOBS sets the number of jobs, for a longer run.
"""

import os
import random
import threading
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import httpx
import psutil

from benchmarks.rig.harness import BenchmarkError, Case, Target
from service.models.kinds import KINDS, JobKind
from service.store.tasks import MAX_ATTEMPTS
from tests.support.calls import result
from tests.support.service import Service

JOBS = int(os.environ.get("SOAK_JOBS", 1000))
KILL_SECONDS = 3
_CLIENTS = 8
_GIVE_UP_SECONDS = 1500


def cases() -> Iterator[Case]:
    with Service(workers=2, lease_seconds=2) as service:
        soak = _Soak(service)
        start = time.perf_counter()
        soak.run(range(JOBS // 2), everything=True)
        soak.run(range(JOBS // 2, JOBS * 6 // 10), everything=False)
        early = soak.memory()
        soak.run(range(JOBS * 6 // 10, JOBS), everything=False)
        seconds, late = time.perf_counter() - start, soak.memory()
        left = service.client.get("/v1/jobs").json()["jobs"]
    if len(left) != len(KINDS):
        raise BenchmarkError(f"{len(left) - len(KINDS)} jobs were made twice")
    kills = ", ".join(f"{count} of {victim}" for victim, count in sorted(soak.kills.items()))
    fates = f"{soak.fates['run again']} run again, {soak.fates['given up']} given up and sent again"
    yield Case(f"{JOBS:,} jobs, none lost or changed, {fates}; kills: {kills}", seconds)
    earlier = f"after {JOBS * 6 // 10:,}"
    yield Case("Memory after the last job", late, "bytes", earlier, early, Target(ratio=0.9))


class _Soak:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._random = random.Random(1)
        self._deadline = time.monotonic() + _GIVE_UP_SECONDS
        self._expected = {
            name: result(service.client, (name, kind.contract.example))
            for name, kind in KINDS.items()
        }
        weights = [0.1 if kind.operation.plan else 1 for kind in KINDS.values()]
        self._kinds = self._random.choices(list(KINDS), weights, k=JOBS)
        self.kills: Counter[str] = Counter()
        self.fates: Counter[str] = Counter()

    def run(self, numbers: range, *, everything: bool) -> None:
        finished = threading.Event()
        with ThreadPoolExecutor(_CLIENTS + 1) as pool:
            killer = pool.submit(self._kill_until, finished, everything)
            try:
                self.fates.update(pool.map(self._see_through, numbers))
            finally:
                finished.set()
                pool.shutdown(cancel_futures=True)
            killer.result()

    def memory(self) -> int:
        """Of the processes that the second half never kills."""
        lasting = [process for role, process in self._family() if role != "a pool process"]
        return sum(process.memory_info().rss for process in lasting)

    def _see_through(self, number: int) -> str:
        """Checks a job's result, and says what the kills did to it."""
        kind = KINDS[self._kinds[number]]
        job = self._ended(kind, str(number))
        fate = "run again" if job["attempts"] > 1 else "untouched"
        while job["attempts"] == MAX_ATTEMPTS and "The worker was lost" in _complaints(job):
            job, fate = self._ended(kind, f"after-{job['id']}"), "given up"
        if job["result"] != self._expected[kind.name]:
            raise BenchmarkError(
                f"a job of kind {kind.name} has another result, after {job['attempts']} attempts: "
                f"{_complaints(job)}"
            )
        return fate

    def _ended(self, kind: JobKind, key: str) -> Any:
        """Submits as a careful client would, waits, and deletes the job."""
        headers = {"Idempotency-Key": key}
        job = self._call("POST", kind.path, json=kind.contract.example, headers=headers).json()
        path = f"/v1/jobs/{job.get('id')}"
        while job["status"] in ("queued", "running"):
            job = self._call("GET", path, headers={"Prefer": "wait=5"}).json()
        if "id" not in job:
            raise BenchmarkError(f"a job of kind {kind.name} was refused or lost: {job}")
        self._call("DELETE", path)
        return job

    def _call(self, method: str, path: str, **options: Any) -> httpx.Response:
        while time.monotonic() < self._deadline:
            with suppress(httpx.TransportError):
                reply = self._service.client.request(method, path, **options)
                if reply.status_code != httpx.codes.SERVICE_UNAVAILABLE:
                    return reply
            time.sleep(0.2)
        raise BenchmarkError("the soak did not end in time")

    def _kill_until(self, finished: threading.Event, everything: bool) -> None:
        while not finished.wait(KILL_SECONDS):
            with suppress(psutil.NoSuchProcess):
                victims = [v for v in self._family() if everything or v[0] == "a pool process"]
                # A worker that is killed during every start would never run a job.
                if any(role == "a pool process" for role, _ in victims):
                    role, process = self._random.choice(victims)
                    process.kill()
                    self.kills[role] += 1

    def _family(self) -> Iterator[tuple[str, psutil.Process]]:
        for part in psutil.Process(self._service.pid).children():
            command = part.cmdline()
            if "workers" not in command:
                yield "the API" if "service.cli.api" in command else "the store", part
                continue
            yield "a worker", part
            for pool in part.children():
                yield "a worker", pool
                yield from (("a pool process", process) for process in pool.children())


def _complaints(job: Any) -> str:
    return str(job["result"]["warnings"] if job["result"] else job["error"])
