"""Jobs as workers see them: tasks to claim, to hold on a lease, and to complete."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import orjson
import redis

from service.schemas.problems import Problem
from service.store import pieces
from service.store.keys import Lane, key
from service.store.records import Record, new_id
from service.store.scripts import run

MAX_ATTEMPTS = 3


class ClaimLostError(Exception):
    """The job was cancelled or deleted, or its lease lapsed and another worker has it."""


@dataclass(frozen=True)
class Claim:
    """The right to complete one task, for as long as its lease is renewed."""

    task: str
    token: str
    # Past MAX_ATTEMPTS, the task is claimed only to be failed.
    attempt: int
    record: Record
    small_table: bytes | None = None

    @property
    def job_id(self) -> str:
        return self.task.partition("/")[0]

    @property
    def piece(self) -> range | None:
        """The fits to run, if the task is a piece of a batch or a study."""
        bounds = self.task.partition("/")[2]
        return range(*map(int, bounds.split("-"))) if bounds else None

    def text(self, field: str) -> str:
        return str(self.record.get(field, b"").decode())


class Tasks:
    """Each method that writes does so only while its claim stands."""

    def __init__(self, client: redis.Redis, lease_seconds: float) -> None:
        self._client = client
        self._lease = lease_seconds

    def claim(self, lane: Lane, worker: str) -> Claim | None:
        token = f"{worker} {new_id()}"
        terms = {"lane": lane, "token": token, "lease": self._lease, "max_attempts": MAX_ATTEMPTS}
        reply = run(self._client, "claim", terms)
        if reply is None:
            return None
        task, attempt, fields, small_table = reply
        record = dict(zip(map(bytes.decode, fields[::2]), fields[1::2], strict=True))
        return Claim(task.decode(), token, attempt, record, small_table)

    def renew(self, claim: Claim, progress: float) -> bool:
        return self._run("renew", claim, {"lease": self._lease, "progress": progress})

    def succeed(self, claim: Claim, result: bytes) -> bool:
        return self._run("complete", claim, {}, result)

    def fail(self, claim: Claim, problem: Problem) -> bool:
        return self._run("complete", claim, {"code": problem.code}, problem.model_dump_json())

    def complete_piece(self, claim: Claim, done: range, rows: bytes, rest: Sequence[range]) -> bool:
        """Saves a JSON list of rows, one for each fit in `done`, and queues the other fits."""
        names = [pieces.piece_name(fits) for fits in rest if fits]
        arguments = {"first": str(done.start), "done": len(done), "rest": names}
        return self._run("complete_piece", claim, arguments, rows)

    def table(self, claim: Claim, slice_index: int | None = None) -> bytes | None:
        """The encoded table of the job, if it has one; or one slice of a batch's."""
        if slice_index is not None:
            return self._work(claim, pieces.slice_field(slice_index))
        if "table" not in claim.record:
            return None
        return claim.small_table or _present(self._client.get(key("table", claim.text("table"))))

    def attached(self, claim: Claim, name: str) -> bytes:
        """The encoded table that a field of the request names beside its data."""
        return self._work(claim, pieces.attached_field(name))

    def fits(self, claim: Claim, fits: range) -> list[pieces.PlannedFit]:
        """The plan's entries for these fits."""
        skipped = fits.start % pieces.BLOCK
        entries = [
            entry
            for first in range(fits.start - skipped, fits.stop, pieces.BLOCK)
            for entry in orjson.loads(self._work(claim, pieces.block_field(first)))
        ]
        return entries[skipped : skipped + len(fits)]

    def rows(self, claim: Claim) -> list[pieces.FitRow]:
        """The rows that the pieces saved, in the order of the plan."""
        rows: list[pieces.FitRow] = []
        while len(rows) < int(claim.record["fits"]):
            rows += orjson.loads(self._work(claim, f"rows:{len(rows)}"))
        return rows

    def _work(self, claim: Claim, field: str) -> bytes:
        return _present(self._client.hget(key("work", claim.job_id), field))

    def _run(
        self, script: str, claim: Claim, arguments: dict[str, Any], *values: bytes | str
    ) -> bool:
        held = {"task": claim.task, "token": claim.token}
        return bool(run(self._client, script, held | arguments, *values))


def _present(value: object) -> bytes:
    """A job's inputs are removed only when it ends."""
    if not isinstance(value, bytes):
        raise ClaimLostError
    return value
