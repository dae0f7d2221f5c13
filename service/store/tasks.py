"""Jobs as workers see them: tasks to claim, to hold on a lease, and to complete."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import orjson
import redis

from service.schemas.problems import Problem
from service.store import parts, pieces
from service.store.keys import Lane, key, queue
from service.store.records import Record, new_id
from service.store.scripts import run, run_when_rung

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

    def claim(self, lane: Lane, worker: str, wait: float = 0) -> Claim | None:
        """The lane's next task. With `wait`, it takes a message first, if one comes in time."""
        token = f"{worker} {new_id()}"
        terms = {"lane": lane, "token": token, "lease": self._lease, "max_attempts": MAX_ATTEMPTS}
        if wait:
            reply = run_when_rung(self._client, queue(lane), wait, "tasks/claim", terms)
        else:
            reply = run(self._client, "tasks/claim", terms)
        if reply is None:
            return None
        task, attempt, names, values, small_table = reply
        record = dict(zip(map(bytes.decode, names), values, strict=True))
        return Claim(task.decode(), token, attempt, record, small_table)

    def record(self, claim: Claim) -> Record:
        """The job's record with its request whole, of which a claim holds only the first part."""
        request = self._whole(key("job", claim.job_id), "request", claim.record["request"])
        return {**claim.record, "request": request}

    def renew(self, claim: Claim, progress: float) -> bool:
        return self._run("tasks/renew", claim, {"lease": self._lease, "progress": progress})

    def succeed(self, claim: Claim, result: bytes) -> bool:
        further = parts.cut("result", result, pack=True)
        head = further.pop("result")
        if not all(
            self._run("tasks/save_parts", claim, {}, *write) for write in parts.writes(further)
        ):
            return False
        held = {"task": claim.task, "token": claim.token, "parts": len(further)}
        if (saved := run(self._client, "tasks/complete", held, head)) < 0:
            raise redis.ConnectionError("The store lost part of a write.")
        return bool(saved)

    def fail(self, claim: Claim, problem: Problem) -> bool:
        return self._run("tasks/complete", claim, {"code": problem.code}, problem.model_dump_json())

    def complete_piece(self, claim: Claim, done: range, rows: bytes, rest: Sequence[range]) -> bool:
        """Saves a JSON list of rows, one for each fit in `done`, and queues the other fits."""
        names = [pieces.piece_name(fits) for fits in rest if fits]
        arguments = {"done": len(done), "rest": names}
        # The store writes them to its disk while every other worker waits, so they are packed.
        fields = parts.cut(f"rows:{done.start}", rows, pack=True)
        return self._run("tasks/complete_piece", claim, arguments, *chain(*fields.items()))

    def table(self, claim: Claim, slice_index: int | None = None) -> bytes | None:
        """The encoded table of the job, if it has one; or one slice of a batch of format 1."""
        if slice_index is not None:
            return self._work(claim, pieces.slice_field(slice_index))
        if "table" not in claim.record:
            return None
        name = key("table", claim.text("table"))
        # Unlike GET, this takes a hash for nothing.
        whole: Any = claim.small_table or self._client.mget([name])[0]
        return whole or self._read(name, parts.CELLS)

    def table_spans(self, claim: Claim, spans: Sequence[slice]) -> Sequence[bytes | memoryview]:
        """Some of the bytes of the job's encoded table."""
        if claim.small_table:
            return [claim.small_table[span] for span in spans]
        name = key("table", claim.text("table"))
        if self._client.type(name) == b"string":
            return [_present(self._client.getrange(name, s.start, s.stop - 1)) for s in spans]
        return parts.read_spans(
            lambda field: _present(self._client.hget(name, field)), parts.CELLS, spans
        )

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
            rows += pieces.with_repeats(orjson.loads(self._work(claim, f"rows:{len(rows)}")))
        return rows

    def _work(self, claim: Claim, field: str) -> bytes:
        return self._read(key("work", claim.job_id), field)

    def _read(self, name: str, field: str) -> bytes:
        return self._whole(name, field, _present(self._client.hget(name, field)))

    def _whole(self, name: str, field: str, stored: bytes) -> bytes:
        head = parts.Head.of(stored)
        content = io.BytesIO(head.opened(0, head.first))
        content.seek(0, io.SEEK_END)
        for number in head.further:
            content.write(
                head.opened(number, _present(self._client.hget(name, f"{field}#{number}")))
            )
        return content.getvalue()

    def _run(self, script: str, claim: Claim, arguments: dict[str, Any], *values: Any) -> bool:
        held = {"task": claim.task, "token": claim.token}
        return bool(run(self._client, script, held | arguments, *values))


def _present(value: object) -> bytes:
    """A job's inputs are removed only when it ends."""
    if not isinstance(value, bytes):
        raise ClaimLostError
    return value
