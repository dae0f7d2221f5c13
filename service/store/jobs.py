"""Jobs as their owners see them: submitted, read, listed, cancelled and forgotten."""

import asyncio
import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

from service.runtime.settings import Settings
from service.schemas.problems import ProblemError
from service.schemas.resources.jobs import JobFilter
from service.store import records
from service.store.connection import Connection
from service.store.intake import Intake
from service.store.keys import key
from service.store.parts import CELLS, PART_BYTES, Head, cut, size_of
from service.store.records import JOB_FIELDS, JobDocument, job_state
from service.store.scripts import run_async
from service.store.values import Value, open_value
from service.store.work import Work, json_text

# Its times, its state and a short error, which a record gains after it is accepted.
_RECORD_BYTES = 512
_SMALL_RESULT_BYTES = 2**17


class KeptRequest(NamedTuple):
    """The fields of `Work` from which a request is made again."""

    sent: bytes
    request: bytes
    defaults: bytes
    pins: bytes


@dataclass(frozen=True)
class Idempotency:
    """An `Idempotency-Key`, and a digest of the request that came with it."""

    sent: str
    digest: str

    @property
    def key(self) -> str:
        """The header's standard form is a quoted string, and many callers send it bare."""
        quoted = re.fullmatch(r'"((?:[^"\\]|\\["\\])+)"', self.sent)
        return re.sub(r"\\(.)", r"\1", quoted[1]) if quoted else self.sent

    @property
    def spellings(self) -> list[str]:
        """Format 1 stored a key as it was sent."""
        return list(dict.fromkeys([self.sent, self.key, f'"{self.key}"']))


class Jobs:
    """Every method takes the owner, and treats another's job as one that does not exist."""

    def __init__(self, connection: Connection, settings: Settings) -> None:
        self._connection = connection
        self._settings = settings
        self._intake = Intake(connection, settings)

    async def submit(
        self,
        owner: str,
        work: Work,
        *,
        request_id: str | None = None,
        webhook: str | None = None,
        idempotency: Idempotency | None = None,
    ) -> JobDocument:
        """Stores and queues a job, and gives its state. One write makes it real."""
        job_id = records.new_id()
        record = {
            "format": records.FORMAT,
            "owner": owner,
            **work.record(),
            "table": job_id if work.table else work.dataset_id,
            "fits": work.plan and len(work.plan.fits),
            "ttl": self._settings.job_ttl_seconds,
            "request_id": request_id,
            "webhook": webhook,
            "retry": idempotency and idempotency.key,
        }
        del record["request"]
        arguments = {
            "id": job_id,
            "record": {name: str(value) for name, value in record.items() if value is not None},
            "digest": idempotency and idempotency.digest,
            "pieces": work.plan and work.plan.pieces,
            "max_unfinished": self._settings.max_queued_jobs,
        }
        match await self._write(owner, job_id, work, arguments):
            case [b"accepted", created_at]:
                fresh = {
                    "status": b"queued",
                    "progress": 0,
                    "attempts": 0,
                    "created_at": created_at,
                }
                return job_state(job_id, record | fresh | {"kind": work.kind.encode()})
            case [b"repeated"] if idempotency:
                return await self.earlier(owner, idempotency) or await self.submit(
                    owner, work, request_id=request_id, webhook=webhook, idempotency=idempotency
                )
            case [b"no_table"]:
                raise records.not_found("dataset", str(work.dataset_id))
        raise ProblemError(
            "too_many_jobs",
            f"You have {self._settings.max_queued_jobs:,} unfinished jobs, which is the limit. "
            "Wait for some to end, or ask the operator to raise LATENT_CREDIT_MAX_QUEUED_JOBS.",
            status=429,
        )

    async def _write(self, owner: str, job_id: str, work: Work, arguments: dict[str, Any]) -> Any:
        large = len(work.sent) + len(work.request) > PART_BYTES
        bodies = await asyncio.to_thread(work.bodies) if large else work.bodies()
        inputs, table = work.inputs(), work.table or b""
        size = size_of(bodies) + size_of(inputs) + len(table) + _RECORD_BYTES
        size += sum(map(len, arguments["record"].values()))
        ahead = {}
        if size > PART_BYTES:
            hashes = {"job": bodies, "work": inputs, "table": cut(CELLS, table) if table else {}}
            ahead = {key(name, job_id): fields for name, fields in hashes.items() if fields}
            bodies, inputs, table = {}, {}, b""
        return await self._intake.accept(
            "jobs/submit",
            arguments | {"bodies": len(bodies)},
            table,
            *chain(*bodies.items(), *inputs.items()),
            owner=owner,
            record=key("job", job_id),
            size=size,
            ahead=ahead,
        )

    async def earlier(self, owner: str, idempotency: Idempotency) -> JobDocument | None:
        """The state of the job that was first submitted with this key, if there is one."""
        for spelling in idempotency.spellings:
            name = key("retry", owner, spelling)
            job_id, digest = await self._connection.quick.hmget(name, ["job", "digest"])
            if isinstance(job_id, bytes):
                break
        else:
            return None
        if digest != idempotency.digest.encode():
            raise ProblemError(
                "idempotency_key_reused",
                "This Idempotency-Key came with another request before. Use a new key for a new "
                "request, and the same bytes for a retry.",
            )
        return await self.state(owner, job_id.decode())

    async def state(self, owner: str, job_id: str, *, held: bool = False) -> JobDocument:
        record = await records.read_owned(
            self._connection, "job", job_id, owner, JOB_FIELDS, held=held
        )
        return job_state(job_id, record)

    async def outcome(self, state: JobDocument) -> tuple[JobDocument, Value | None]:
        """The present state of a job that its owner has read, and its result: often in one call."""
        job_id, fields = state["id"], (*JOB_FIELDS, "gone")
        wanted = {"id": job_id, "fields": fields, "most": _SMALL_RESULT_BYTES}
        values, small = await run_async(self._connection.quick, "jobs/outcome", wanted)
        record, missing = dict(zip(fields, values, strict=True)), records.not_found("job", job_id)
        if record["owner"] is None or record["gone"]:
            raise missing
        state = job_state(job_id, record)
        if small is None:
            return state, await self.result(state)
        head = Head.of(small)
        return state, Value(
            self._connection, key("job", job_id), "result", missing, head.size, head
        )

    async def result(self, state: JobDocument) -> Value | None:
        """The JSON of the result that goes with a state, if it succeeded."""
        return await self._value(state, "result") if state["status"] == "succeeded" else None

    async def request(self, state: JobDocument) -> list[Value]:
        """The fields of a `KeptRequest`."""
        if not await self._connection.quick.hexists(key("job", state["id"]), "sent"):
            raise ProblemError(
                "request_not_kept",
                "This job was stored in format 1, which did not keep its request whole. "
                "Its options are in provenance.settings of its result.",
                status=409,
            )
        return [await self._value(state, name) for name in KeptRequest._fields]

    async def applied_body(self, state: JobDocument) -> Value:
        """The body without its inline data, which every format has."""
        return await self._value(state, "request")

    async def _value(self, state: JobDocument, name: str) -> Value:
        missing = records.not_found("job", state["id"])
        return await open_value(self._connection, key("job", state["id"]), name, missing)

    async def page(
        self, owner: str, limit: int, cursor: str | None, wanted: JobFilter
    ) -> dict[str, object]:
        """The jobs that pass the filter, in the shape of `JobPage`."""
        label = None if wanted.label is None else json_text(wanted.label)
        match = {"status": wanted.status, "kind": wanted.kind, "label": label}
        found, cursor = await records.read_page(
            self._connection,
            "job",
            owner,
            JOB_FIELDS,
            limit=limit,
            cursor=cursor,
            match={name: value for name, value in match.items() if value is not None},
            since=wanted.since,
            until=wanted.until,
        )
        return {"jobs": [job_state(*entry) for entry in found], "next_cursor": cursor}

    async def keep(self, owner: str, job_id: str, kept: bool) -> None:
        """Keeps the job and all that it names from expiring, or lets them expire again."""
        sources = await self.all_sources(owner, job_id) if kept else None
        arguments = {"id": job_id, "owner": owner, "sources": sources}
        if not await run_async(self._connection.quick, "jobs/keep", arguments):
            raise records.not_found("job", job_id)

    async def all_sources(self, owner: str, job_id: str) -> list[str]:
        """The records of the datasets and jobs that a job used, and that those used in turn."""
        jobs, datasets = [job_id], set()
        for job in jobs:
            with suppress(ProblemError):
                sources = (await self.state(owner, job, held=True))["sources"] or {}
                datasets |= {source["id"] for source in sources.get("datasets", ())}
                used = [source["id"] for source in sources.get("jobs", ())]
                used += [source["job_id"] for source in sources.get("calibrations", ())]
                jobs += set(used) - set(jobs)
        return [*(f"job:{job}" for job in jobs[1:]), *(f"dataset:{one}" for one in datasets)]

    async def cancel(self, owner: str, job_id: str, *, forget: bool = False) -> None:
        """Ends the job as cancelled, unless it has ended."""
        arguments = {"id": job_id, "owner": owner, "forget": forget}
        if not await run_async(self._connection.quick, "jobs/cancel", arguments):
            raise records.not_found("job", job_id)
