"""`"parameters": {"job_id": ...}`, which stands for the parameters of an earlier job."""

from typing import Any

import orjson
from starlette.concurrency import run_in_threadpool

from service.models.kinds import JobKind
from service.schemas.locations import find
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.store.jobs import Jobs


async def fill_in_parameters(jobs: Jobs, owner: str, kind: JobKind, body: Any) -> list[Notice]:
    """Puts the parameters in place of the body's reference, if it has one, and gives warnings."""
    holder = find(body, kind.operation.holder_path)
    reference = find(holder, ("parameters",))
    if not isinstance(reference, dict) or "job_id" not in reference or not kind.operation.inherit:
        return []
    result = await _earlier_result(jobs, owner, kind, reference)
    return kind.operation.inherit(kind.model, result, holder)


async def _earlier_result(jobs: Jobs, owner: str, kind: JobKind, reference: dict[str, Any]) -> Any:
    """The result of the job that a request names, which must have parameters."""
    job_id = reference["job_id"]
    if len(reference) > 1 or not isinstance(job_id, str):
        raise ProblemError(
            "invalid_request", 'parameters: give either the values or {"job_id": "..."} alone.'
        )
    state = await jobs.state(owner, job_id)
    if state["kind"].partition(".")[0] != kind.model.name:
        raise ProblemError(
            "invalid_request",
            f"parameters.job_id names a job of kind {state['kind']}, whose parameters "
            f"{kind.model.name} cannot take.",
        )
    if state["status"] != "succeeded":
        raise ProblemError(
            "no_result",
            f"parameters.job_id names a job with no parameters: its status is {state['status']}.",
            status=409,
        )
    return await run_in_threadpool(orjson.loads, await jobs.result(state))
