"""Replies, and how the OpenAPI document is told of them.

Bodies are parsed and written by hand: FastAPI would parse them on the event loop, and would
validate each stored result again. `document` adds the schemas that these entries name.
"""

import json
from typing import Any

import orjson
from fastapi import Response

from service.schemas.problems import Problem

PROBLEM_TYPE = "application/problem+json"
RETRY_AFTER_SECONDS = 2

_MEANINGS = {
    400: "The body cannot be parsed.",
    401: "The API key is missing or wrong.",
    403: "The Host or the Origin is foreign.",
    404: "It does not exist, has expired, or is another key's.",
    409: "It is not in a state that allows this.",
    413: "The request is past a limit, or past your quota.",
    422: "The request or its data is wrong; `detail` says where.",
    429: "Too many of your jobs are unfinished. See `Retry-After`.",
    503: "The store is down, or it or its disk is full, and nothing was lost. See `Retry-After`.",
}


def json_reply(document: Any, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    return Response(orjson.dumps(document), status, headers, "application/json")


def problem_reply(problem: Problem, headers: dict[str, str] | None = None) -> Response:
    headers = dict(headers or {})
    if problem.status in (429, 503):
        headers["Retry-After"] = str(RETRY_AFTER_SECONDS)
    if problem.status == 401:
        headers["WWW-Authenticate"] = "Bearer"
    # Through ASCII, since a detail may quote a user's text that holds half a surrogate pair.
    return Response(json.dumps(problem.model_dump()), problem.status, headers, PROBLEM_TYPE)


def content(schema: str, media_type: str = "application/json") -> dict[str, Any]:
    return {media_type: {"schema": {"$ref": f"#/components/schemas/{schema}"}}}


def answers(description: str, schema: str) -> dict[str, Any]:
    return {"description": description, "content": content(schema)}


def file_of(description: str, media_type: str, *, binary: bool = False) -> dict[str, Any]:
    schema = {"type": "string"} | ({"format": "binary"} if binary else {})
    return {"description": description, "content": {media_type: {"schema": schema}}}


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """The refusals of a route: these, and those that any route behind a key has."""
    return {
        status: {"description": _MEANINGS[status], "content": content("Problem", PROBLEM_TYPE)}
        for status in sorted({401, 403, 422, 503, *statuses})
    }
