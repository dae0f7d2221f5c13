"""`/v1/jobs`: read, list, follow, keep, cancel and forget."""

from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Annotated, Any

import orjson
from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.sse import EventSourceResponse, ServerSentEvent
from starlette.concurrency import run_in_threadpool

from service.admission.replay import replayable
from service.admission.turns import load
from service.models.kinds import KINDS
from service.routes.protocol.backend import caller
from service.routes.protocol.prefer import Prefer, wait_for_end
from service.routes.protocol.queries import PageQuery
from service.routes.protocol.replies import answers, json_reply, problems
from service.routes.protocol.sending import JSON, bytes_reply, download, result_reply
from service.runtime import logs
from service.schemas.problems import ProblemError
from service.schemas.resources.jobs import ENDED, JobFilter
from service.schemas.spelling import did_you_mean
from service.store.connection import StoreError
from service.store.jobs import KeptRequest
from service.store.records import JobDocument

_EVENT = {
    "type": "object",
    "required": ["data"],
    "properties": {"data": {"type": "string", "description": "A `JobState`, as JSON."}},
}
_EVENTS = {
    "description": "Server-sent events.",
    "content": {"text/event-stream": {"schema": _EVENT}},
}
_STATE = answers("The job, without its result.", "JobState")
REQUEST = {
    "description": "The body.",
    "content": {"application/json": {"schema": {"type": "object"}}},
}

router = APIRouter(prefix="/v1/jobs", tags=["jobs"], default_response_class=Response)


class JobQuery(JobFilter, PageQuery):
    model_config = PageQuery.model_config


async def own_job(request: Request, job_id: str, *, held: bool = True) -> JobDocument:
    """The state of the caller's job; with `held`, even of one that only a kept thing needs."""
    backend, owner = caller(request)
    state = await backend.jobs.state(owner, job_id, held=held)
    logs.job_id.set(job_id)
    return state


@router.get("", responses={200: answers("A page of jobs.", "JobPage"), **problems(409)})
async def list_jobs(request: Request, query: Annotated[JobQuery, Query()]) -> Response:
    """Your jobs, newest first, without their results."""
    backend, owner = caller(request)
    if query.kind is not None and query.kind not in KINDS:
        near = did_you_mean(query.kind, KINDS)
        raise ProblemError("invalid_request", f"kind: choose one of {', '.join(KINDS)}.{near}")
    return json_reply(await backend.jobs.page(owner, query.limit, query.cursor, query))


@router.get("/{id}", responses={200: answers("The job.", "Job"), **problems(404, 409)})
async def get_job(request: Request, id: str, prefer: Prefer = None) -> Response:
    """The job, with its result once it has one."""
    backend, _ = caller(request)
    state = await own_job(request, id, held=False)
    return await result_reply(request, *await wait_for_end(backend, state, prefer))


@router.get("/{id}/request", responses={200: REQUEST, **problems(404, 409)})
async def get_request(request: Request, id: str) -> Response:
    """The request as it was applied, ready to be posted again to the route of the job's kind."""
    backend, _ = caller(request)
    state = await own_job(request, id)

    async def make() -> Response:
        kept = KeptRequest._make([await load(one) for one in await backend.jobs.request(state)])
        body = await run_in_threadpool(replayable, KINDS[state["kind"]], kept)
        return await bytes_reply(body, JSON)

    return await download(request, make)


@router.put("/{id}/keep", responses={200: _STATE, **problems(404, 409)})
async def keep_job(request: Request, id: str) -> Response:
    """Keeps the job from expiring, with its request, its data and the jobs that it names."""
    return await _set_kept(request, id, True)


@router.delete("/{id}/keep", responses={200: _STATE, **problems(404, 409)})
async def release_job(request: Request, id: str) -> Response:
    """Lets a kept job expire, as if it had just ended."""
    return await _set_kept(request, id, False)


async def _set_kept(request: Request, job_id: str, kept: bool) -> Response:
    backend, owner = caller(request)
    await own_job(request, job_id)
    await backend.jobs.keep(owner, job_id, kept)
    return json_reply(await own_job(request, job_id))


@router.post("/{id}/cancel", responses={200: answers("The job.", "Job"), **problems(404, 409)})
async def cancel_job(request: Request, id: str) -> Response:
    """Stops the job. One that has already ended stays as it is."""
    backend, owner = caller(request)
    await own_job(request, id)
    await backend.jobs.cancel(owner, id)
    state = await own_job(request, id)
    return await result_reply(request, state, await backend.jobs.result(state))


@router.delete("/{id}", status_code=204, responses=problems(404, 409))
async def delete_job(request: Request, id: str) -> Response:
    """Stops the job if it has not ended, and forgets it and its result."""
    backend, owner = caller(request)
    await own_job(request, id)
    await backend.jobs.cancel(owner, id, forget=True)
    return Response(status_code=204)


async def _followed(request: Request, id: str) -> JobDocument:
    """A refusal must come before the stream begins."""
    return await own_job(request, id, held=False)


@router.get(
    "/{id}/events",
    response_class=EventSourceResponse,
    responses={200: _EVENTS, **problems(404, 409)},
)
async def follow_job(
    request: Request, state: Annotated[Any, Depends(_followed)]
) -> AsyncIterator[ServerSentEvent]:
    """Sends the job, without its result, each time that it changes, until it has ended."""
    (backend, owner), sent = caller(request), None
    # The stream of a job that is deleted meanwhile just closes.
    with backend.events.watch(state["id"], progress=True) as watch, suppress(ProblemError):
        while True:
            with suppress(StoreError):
                state = await backend.jobs.state(owner, state["id"])
            if state != sent:
                yield ServerSentEvent(raw_data=orjson.dumps(state).decode())
                sent = state
            if state["status"] in ENDED:
                return
            await watch.changed()
