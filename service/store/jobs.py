"""Jobs as their owners see them: submitted, read, listed, cancelled and forgotten."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

import orjson

from service.runtime.settings import Settings
from service.schemas.jobs import JobFilter
from service.schemas.locations import Location
from service.schemas.problems import ProblemError
from service.store import records
from service.store.connection import Connection
from service.store.keys import key
from service.store.pieces import Plan, attached_field
from service.store.records import JOB_FIELDS, JobDocument, job_state
from service.store.scripts import run_async


@dataclass(frozen=True, kw_only=True)
class Work:
    """All that a worker needs to run a job."""

    kind: str
    # The body, with any inline columns taken out and any job's parameters put in.
    request: bytes
    # As JSON: the values of the options that it leaves out, and its `Sources`.
    defaults: bytes = b"{}"
    sources: bytes = b"{}"
    # What the sent body must gain to be run alike, such as a seed that was drawn.
    pins: Sequence[tuple[Location, Any]] = ()
    subject: str | None = None
    label: str | None = None
    metadata: Mapping[str, str] = field(default_factory=dict)
    # The body, byte for byte.
    sent: bytes = b"{}"
    seed: int
    input_sha256: str
    # The job reads a dataset as it is, or a table of its own, or neither.
    dataset_id: str | None = None
    table: bytes | None = None
    # The encoded tables that it names beside its data, by field.
    attached: Mapping[str, bytes] = field(default_factory=dict)
    plan: Plan | None = None
    # What the upload and the plan warned of, as a JSON list. The result repeats it.
    warnings: bytes = b"[]"

    def record(self) -> dict[str, str]:
        """The fields of the job's record that say what is asked."""
        return {
            "kind": self.kind,
            "request": self.request.decode(),
            "defaults": self.defaults.decode(),
            "pins": _json(self.pins),
            "sources": self.sources.decode(),
            "subject": _json(self.subject),
            "label": _json(self.label),
            "metadata": _json(self.metadata),
            "warnings": self.warnings.decode(),
            "seed": str(self.seed),
            "input_sha256": self.input_sha256,
        }


class KeptRequest(NamedTuple):
    """The fields of `Work` from which a request is made again."""

    sent: bytes
    request: bytes
    defaults: bytes
    pins: bytes


@dataclass(frozen=True)
class Idempotency:
    """An `Idempotency-Key`, and a digest of the request that came with it."""

    key: str
    digest: str


class Jobs:
    """Every method takes the owner, and treats another's job as one that does not exist."""

    def __init__(self, connection: Connection, settings: Settings) -> None:
        self._connection = connection
        self._settings = settings

    async def submit(
        self,
        owner: str,
        work: Work,
        *,
        request_id: str | None = None,
        webhook: str | None = None,
        idempotency: Idempotency | None = None,
    ) -> JobDocument:
        """Stores and queues a job in one write, and gives its state."""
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
        arguments = {
            "id": job_id,
            "record": {name: str(value) for name, value in record.items() if value is not None},
            "digest": idempotency and idempotency.digest,
            "pieces": work.plan and work.plan.pieces,
            "max_unfinished": self._settings.max_queued_jobs,
        }
        fields = {attached_field(name): content for name, content in work.attached.items()}
        fields |= work.plan.fields if work.plan else {}
        values: list[Any] = [work.table or b"", work.sent, *chain(*fields.items())]
        client = await self._connection.for_sending(len(work.request) + sum(map(len, values)))
        match await run_async(client, "submit", arguments, *values):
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

    async def earlier(self, owner: str, idempotency: Idempotency) -> JobDocument | None:
        """The state of the job that was first submitted with this key, if there is one."""
        name = key("retry", owner, idempotency.key)
        job_id, digest = await self._connection.quick.hmget(name, ["job", "digest"])
        if not isinstance(job_id, bytes):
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

    async def result(self, state: JobDocument) -> bytes:
        """The JSON of the result that goes with a state, which is null unless it succeeded."""
        if state["status"] != "succeeded":
            return b"null"
        result = await self._connection.patient.hget(key("job", state["id"]), "result")
        if not isinstance(result, bytes):
            raise records.not_found("job", state["id"])
        return result

    async def request(self, state: JobDocument) -> KeptRequest:
        fields = KeptRequest._fields
        values = await self._connection.patient.hmget(key("job", state["id"]), fields)
        if not all(values):
            raise ProblemError(
                "request_not_kept",
                "This job was stored in format 1, which did not keep its request whole. "
                "Its options are in provenance.settings of its result.",
                status=409,
            )
        return KeptRequest._make(values)

    async def applied_body(self, state: JobDocument) -> bytes:
        """The body without its inline data, which every format has."""
        body: Any = await self._connection.patient.hget(key("job", state["id"]), "request")
        return body or b"{}"

    async def page(
        self, owner: str, limit: int, cursor: str | None, wanted: JobFilter
    ) -> dict[str, object]:
        """The jobs that pass the filter, in the shape of `JobPage`."""
        label = None if wanted.label is None else _json(wanted.label)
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
        if not await run_async(self._connection.quick, "keep", arguments):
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
        if not await run_async(self._connection.quick, "cancel", arguments):
            raise records.not_found("job", job_id)


def _json(value: object) -> str:
    return orjson.dumps(value).decode()
