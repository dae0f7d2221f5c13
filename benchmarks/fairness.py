"""How long one owner's small job waits behind another owner's queue, in each lane."""

import datetime as dt
from collections.abc import Iterator
from statistics import median
from typing import Any

import httpx

from benchmarks.rig.harness import Case, Target
from tests.support.calls import QUICK, SLOW, ended, study, submit
from tests.support.service import Service
from workers.runtime.tasks import PIECE_SECONDS

ANN, BOB = ({"Authorization": f"Bearer {key}"} for key in ("a", "b"))
_QUEUED = 20
_TRIALS = 3


def cases() -> Iterator[Case]:
    with Service(workers=1, api_keys="ann:a,bob:b") as service:
        client = service.client
        client.headers.update(ANN)
        waits, tasks = zip(*(_trial(client, SLOW, QUICK) for _ in range(_TRIALS)), strict=True)
        name = f"Wait of a small job behind another owner's {_QUEUED} jobs"
        yield Case(name, median(waits), "s", "one of those jobs", median(tasks), Target(ratio=1))
        wait = median(_trial(client, study(5000), study(2))[0] for _ in range(_TRIALS))
        name = f"Wait of a small study behind another owner's {_QUEUED} studies"
        yield Case(
            name, wait, "s", "the time after which a piece stops", PIECE_SECONDS, Target(ratio=1)
        )


def _trial(client: httpx.Client, long: Any, small: Any) -> tuple[float, float]:
    """The seconds until the small job starts, and those of the long one that it finds running."""
    queue = [submit(client, long) for _ in range(_QUEUED)]
    first = next(job for job in queue if not _job(client, job)["finished_at"])
    newcomer = ended(client, submit(client, small, BOB), BOB)
    for job in reversed(queue):
        client.post(f"/v1/jobs/{job}/cancel")
    return _between(newcomer, "created_at", "started_at"), _between(
        _job(client, first), "started_at", "finished_at"
    )


def _job(client: httpx.Client, job_id: str) -> Any:
    return client.get(f"/v1/jobs/{job_id}").json()


def _between(job: Any, start: str, end: str) -> float:
    return (
        dt.datetime.fromisoformat(job[end]) - dt.datetime.fromisoformat(job[start])
    ).total_seconds()
