"""`/v1/calibrations`: keep a fit under a name, approve a version, and read it years later."""

from typing import Annotated, Any

import orjson
from fastapi import APIRouter, Path, Query, Request, Response
from pydantic_core import to_jsonable_python

from service.admission.inline import parse_document
from service.admission.turns import load
from service.models.kinds import KINDS
from service.routes import downloads, jobs
from service.routes.protocol.backend import caller, heavy_work
from service.routes.protocol.queries import PageQuery, QuerySchema
from service.routes.protocol.receiving import read_body
from service.routes.protocol.replies import answers, content, file_of, json_reply, problems
from service.routes.protocol.sending import result_reply
from service.schemas.problems import ProblemError
from service.schemas.requests import JobReference
from service.schemas.resources.calibrations import SLUG, AliasTarget, VersionChoice
from service.store.calibrations import chosen_version

_MAX_BODY_BYTES = 2**16
_KEPT_OPERATIONS = ("calibrate", "batch")
_ONE = answers("The version.", "Calibration")

Slug = Annotated[str, Path(pattern=SLUG)]

router = APIRouter(
    prefix="/v1/calibrations", tags=["calibrations"], default_response_class=Response
)


class VersionQuery(VersionChoice, QuerySchema):
    model_config = QuerySchema.model_config


Choice = Annotated[VersionQuery, Query()]


def _takes(schema: str) -> dict[str, Any]:
    return {"requestBody": {"required": True, "content": content(schema)}}


@router.get("", responses={200: answers("A page of them.", "CalibrationPage"), **problems(409)})
async def list_calibrations(request: Request, query: Annotated[PageQuery, Query()]) -> Response:
    """Your calibrations, with their versions and aliases."""
    backend, owner = caller(request)
    return json_reply(
        to_jsonable_python(await backend.calibrations.page(owner, query.limit, query.cursor))
    )


@router.put(
    "/{name}",
    status_code=201,
    responses={
        201: _ONE,
        200: answers("The job was this version already.", "Calibration"),
        **problems(400, 404, 409, 413),
    },
    openapi_extra=_takes("JobReference"),
)
async def keep_calibration(request: Request, name: Slug) -> Response:
    """Keeps a calibration or a batch, with its request and data, as the name's next version."""
    backend, owner = caller(request)
    job_id = parse_document(await read_body(request, _MAX_BODY_BYTES), JobReference).job_id
    job = await jobs.own_job(request, job_id)
    if KINDS[job["kind"]].operation.name not in _KEPT_OPERATIONS:
        detail = f"job_id names a job of kind {job['kind']}. Name a calibration or a batch."
        raise ProblemError("invalid_request", detail)
    if job["status"] != "succeeded":
        detail = f"The job's status is {job['status']}; only one that succeeded can be kept."
        raise ProblemError("no_result", detail, status=409)
    async with heavy_work(request):
        evaluates = "evaluate" in orjson.loads(await load(await backend.jobs.applied_body(job)))
    if evaluates:
        raise ProblemError(
            "invalid_request", "job_id names a batch of evaluations, which fits nothing."
        )
    version, new = await backend.calibrations.add(
        owner, name, job, await backend.jobs.all_sources(owner, job_id)
    )
    where = {"Location": f"/v1/calibrations/{name}?version={version}"}
    return json_reply(
        await _version(request, name, VersionChoice(version=version)), 201 if new else 200, where
    )


@router.put(
    "/{name}/aliases/{alias}",
    responses={200: _ONE, **problems(400, 404, 409, 413)},
    openapi_extra=_takes("AliasTarget"),
)
async def set_alias(request: Request, name: str, alias: Slug) -> Response:
    """Points an alias, such as `approved`, at a version, and records when and by whom."""
    backend, owner = caller(request)
    target = parse_document(await read_body(request, _MAX_BODY_BYTES), AliasTarget)
    await backend.calibrations.outline(owner, name)
    await backend.calibrations.point(owner, name, alias, target.version, target.by)
    return json_reply(await _version(request, name, VersionChoice(version=target.version)))


@router.get("/{name}", responses={200: _ONE, **problems(404, 409)})
async def get_calibration(request: Request, name: str, choice: Choice) -> Response:
    """One version, with its result."""
    found = await _version(request, name, choice)
    result = await caller(request)[0].jobs.result(await jobs.own_job(request, found["job_id"]))
    return await result_reply(request, found, result)


@router.delete("/{name}", status_code=204, responses=problems(404, 409))
async def delete_calibration(request: Request, name: str, choice: Choice) -> Response:
    """Forgets the `version`, or removes the `alias` alone. With neither, forgets every version."""
    backend, owner = caller(request)
    chosen_version(await backend.calibrations.outline(owner, name), choice)
    if choice.alias is None:
        await backend.calibrations.delete(owner, name, choice.version)
    else:
        await backend.calibrations.point(owner, name, choice.alias, None)
    return Response(status_code=204)


@router.get("/{name}/request", responses={200: jobs.REQUEST, **problems(404, 409)})
async def get_calibration_request(request: Request, name: str, choice: Choice) -> Response:
    """The version's request, ready to be posted again to the route of its kind."""
    return await jobs.get_request(request, (await _version(request, name, choice))["job_id"])


@router.get(
    "/{name}/report", responses={200: file_of("The page.", "text/html"), **problems(404, 409)}
)
async def get_calibration_report(request: Request, name: str, choice: Choice) -> Response:
    """The version's report. Its other downloads are under `/v1/jobs/{job_id}`."""
    return await downloads.get_report(request, (await _version(request, name, choice))["job_id"])


async def _version(request: Request, name: str, choice: VersionChoice) -> dict[str, Any]:
    """A version in the shape of `Calibration`, without its result."""
    backend, owner = caller(request)
    outline = await backend.calibrations.outline(owner, name)
    version = chosen_version(outline, choice)
    job = await jobs.own_job(request, version.job_id)
    about = {"subject": job["subject"], "sources": job["sources"], "result": None}
    return outline.model_dump(mode="json") | version.model_dump(mode="json") | about
