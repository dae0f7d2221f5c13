"""Loads what one request names: datasets, earlier jobs and kept calibrations."""

from typing import Any

import orjson
from pydantic import ValidationError
from starlette.concurrency import run_in_threadpool

from service.admission.recent_tables import RecentTables
from service.admission.turns import load
from service.admission.work import Source
from service.models.kinds import KINDS, JobKind
from service.schemas.checks.booleans import check_booleans
from service.schemas.locations import Location, find
from service.schemas.problems import ProblemError, from_validation
from service.schemas.requests import JobReference
from service.schemas.resources.calibrations import CalibrationReference
from service.schemas.resources.jobs import CalibrationSource, JobSource, Sources
from service.schemas.spelling import did_you_mean
from service.store.calibrations import Calibrations, chosen_version
from service.store.jobs import Jobs
from service.store.records import JobDocument
from service.tables.core.table import listing, quote
from service.tables.files.inline import from_columns


class References:
    """Notes each thing that it loads in `sources`, and what would name it for good in `pins`."""

    def __init__(
        self, owner: str, jobs: Jobs, calibrations: Calibrations, tables: RecentTables
    ) -> None:
        self._owner = owner
        self._jobs, self._calibrations, self._tables = jobs, calibrations, tables
        self.sources = Sources()
        self.pins: list[tuple[Location, Any]] = []
        # That of the job which the parameters come from.
        self.subject: str | None = None

    async def dataset(self, dataset_id: str) -> Source:
        source = await self._tables.load(self._owner, dataset_id)
        if source.dataset and source.dataset not in self.sources.datasets:
            self.sources.datasets.append(source.dataset)
        return source

    async def result_table(self, job_id: str, name: str) -> Source:
        tables = (await self._result(await self._job(job_id), "job_id"))["tables"]
        if name not in tables:
            detail = f"That job has no table {quote(name)}. It has {listing(tables)}."
            raise ProblemError("invalid_request", detail + did_you_mean(name, tables))
        if (source := JobSource(id=job_id, table=name)) not in self.sources.jobs:
            self.sources.jobs.append(source)
        return Source(await run_in_threadpool(from_columns, tables[name]))

    async def calibration(self, kind: JobKind, body: Any) -> dict[str, Any] | None:
        """The result that the body's `parameters` name, if they are a reference."""
        location = (*kind.operation.holder_path, "parameters")
        sent = find(body, location)
        named = isinstance(sent, dict) and sent.keys() & {"job_id", "calibration"}
        if not (named and kind.operation.inherit):
            return None
        job = await self._job(await self._job_behind(sent, location))
        if KINDS[job["kind"]].model is not kind.model:
            raise ProblemError(
                "invalid_request",
                f"parameters names a job of kind {job['kind']}, whose parameters "
                f"{kind.model.name} cannot take.",
            )
        self.subject = job["subject"]
        return await self._result(job, "parameters")

    async def _job_behind(self, sent: Any, location: Location) -> str:
        schema = JobReference if "job_id" in sent else CalibrationReference
        try:
            reference = schema.model_validate(sent)
        except ValidationError as error:
            raise from_validation(error, schema, location) from None
        check_booleans(sent, reference)
        if isinstance(reference, JobReference):
            self.sources.jobs.append(JobSource(id=reference.job_id))
            return reference.job_id
        outline = await self._calibrations.outline(self._owner, reference.calibration)
        name, kept = outline.name, chosen_version(outline, reference)
        self.sources.calibrations.append(
            CalibrationSource(
                name=name, version=kept.version, alias=reference.alias, job_id=kept.job_id
            )
        )
        self.pins.append((location, {"calibration": name, "version": kept.version}))
        return kept.job_id

    async def _job(self, job_id: str) -> JobDocument:
        return await self._jobs.state(self._owner, job_id, held=True)

    async def _result(self, job: JobDocument, field: str) -> Any:
        if (result := await self._jobs.result(job)) is None:
            detail = f"{field} names a job that has no result: its status is {job['status']}."
            raise ProblemError("no_result", detail, status=409)
        return await run_in_threadpool(orjson.loads, await load(result))
