"""Turns every refusal, whoever raises it, into a problem document."""

import logging
from http import HTTPStatus
from typing import get_type_hints

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from redis.exceptions import OutOfMemoryError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match

from service.models.operations import OPERATIONS
from service.models.registry import MODELS
from service.routes.protocol.queries import QuerySchema
from service.routes.protocol.replies import problem_reply
from service.schemas.problems import ProblemError, from_faults
from service.schemas.spelling import did_you_mean
from service.store import disk
from service.store.connection import StoreError

_METHODS = ("GET", "HEAD", "POST", "PUT", "DELETE")

logger = logging.getLogger(__name__)


def handle_errors(app: FastAPI) -> None:
    for kind in (ProblemError, RequestValidationError, HTTPException, StoreError, ClientDisconnect):
        app.add_exception_handler(kind, _reply)


async def _reply(request: Request, error: Exception) -> Response:
    problem = _explain(request, error).problem
    if problem.status == HTTPStatus.METHOD_NOT_ALLOWED:
        return problem_reply(problem, {"Allow": ", ".join(_allowed_methods(request))})
    return problem_reply(problem)


def _explain(request: Request, error: Exception) -> ProblemError:
    if isinstance(error, ProblemError):
        return error
    if isinstance(error, RequestValidationError):
        # A location starts with the part of the request, such as `query`.
        faults = [fault | {"loc": fault["loc"][1:]} for fault in error.errors()]
        return from_faults(faults, _query_schema(request))
    if isinstance(error, HTTPException):
        status = HTTPStatus(error.status_code)
        prefix = request.scope.get("root_path", "")
        path = request.scope["path"].removeprefix(prefix)[:200]
        near = _near_job_path(path) if status == HTTPStatus.NOT_FOUND else ""
        detail = f"No route takes {request.method} {path}.{near} See {prefix}/docs."
        return ProblemError(status.name.lower(), detail, status)
    if isinstance(error, ClientDisconnect):
        return ProblemError("incomplete_body", "The connection closed before the body's end.", 400)
    logger.warning("The store refused or did not answer: %s", error)
    if disk.explains(error, request.app.state.settings):
        return disk.full_disk()
    if isinstance(error, OutOfMemoryError):
        return ProblemError(
            "store_full",
            "The store is full, so it takes nothing new. Delete jobs or datasets, or wait for "
            "some to expire. Jobs that were accepted go on.",
            status=503,
        )
    return ProblemError(
        "store_unavailable",
        "The store does not answer. Jobs that were accepted are safe; try again shortly.",
        status=503,
    )


def _query_schema(request: Request) -> type[QuerySchema]:
    """That of the request's route, whose fields a misspelt one is compared with."""
    hints = get_type_hints(request.scope["endpoint"]).values()
    schemas = (hint for hint in hints if isinstance(hint, type) and issubclass(hint, QuerySchema))
    return next(schemas, QuerySchema)


def _near_job_path(path: str) -> str:
    """A suggestion for a path that looks like /v1/MODEL/OPERATION."""
    match path.strip("/").split("/"):
        case ["v1", model, *_] if model not in MODELS:
            return did_you_mean(model, MODELS)
        case ["v1", _, operation] if operation not in OPERATIONS:
            return did_you_mean(operation, OPERATIONS)
    return ""


def _allowed_methods(request: Request) -> list[str]:
    """Starlette would name only those of the first route on the path."""

    def is_routed(method: str) -> bool:
        scope = {**request.scope, "method": "GET" if method == "HEAD" else method}
        return any(route.matches(scope)[0] == Match.FULL for route in request.app.routes)

    return list(filter(is_routed, _METHODS))
