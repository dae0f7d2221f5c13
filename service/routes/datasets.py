"""`/v1/datasets`: upload a file once, and name it in any number of jobs."""

import hashlib
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from service.admission.offloading import take_in
from service.routes.protocol.backend import caller
from service.routes.protocol.queries import PageQuery, QuerySchema
from service.routes.protocol.receiving import read_file
from service.routes.protocol.replies import answers, json_reply, problems
from service.schemas.datasets import ReadOptions

_MAX_NAME = 200
_FILE = {"type": "string", "format": "binary"}
_BODY = {
    "required": True,
    "content": {
        "application/octet-stream": {"schema": _FILE},
        "multipart/form-data": {
            "schema": {"type": "object", "properties": {"file": _FILE}, "required": ["file"]}
        },
    },
}

router = APIRouter(prefix="/v1/datasets", tags=["datasets"], default_response_class=Response)


class UploadQuery(ReadOptions, QuerySchema):
    name: Annotated[str, Field(max_length=_MAX_NAME)] | None = None
    """A label for the list of datasets; by default the name of the form's file."""


@router.post(
    "",
    status_code=201,
    responses={201: answers("What was read.", "Dataset"), **problems(400, 413)},
    openapi_extra={"requestBody": _BODY},
)
async def upload_dataset(request: Request, query: Annotated[UploadQuery, Query()]) -> Response:
    """Reads a file, whatever its content type says. The options override what is detected."""
    backend, owner = caller(request)
    content, file_name = await read_file(request, backend.settings.max_body_bytes)
    options = query.model_dump(mode="json", exclude={"name"}, exclude_defaults=True)
    description, table = await take_in(backend.settings, backend.heavy, "file", options, content)
    digest = await run_in_threadpool(hashlib.sha256, table)
    label = {"name": query.name or (file_name and file_name[:_MAX_NAME])}
    dataset = await backend.datasets.add(owner, label | description, table, digest.hexdigest())
    return json_reply(dataset, 201, {"Location": f"/v1/datasets/{dataset['id']}"})


@router.get("", responses={200: answers("A page of datasets.", "DatasetPage"), **problems(409)})
async def list_datasets(request: Request, query: Annotated[PageQuery, Query()]) -> Response:
    """Your datasets, newest first."""
    backend, owner = caller(request)
    return json_reply(await backend.datasets.page(owner, query.limit, query.cursor))


@router.get("/{id}", responses={200: answers("The dataset.", "Dataset"), **problems(404, 409)})
async def get_dataset(request: Request, id: str) -> Response:
    """What the upload answered."""
    backend, owner = caller(request)
    return json_reply(await backend.datasets.get(owner, id))


@router.delete("/{id}", status_code=204, responses=problems(404))
async def delete_dataset(request: Request, id: str) -> Response:
    """Forgets the dataset. Jobs that were already accepted still run on it."""
    backend, owner = caller(request)
    await backend.datasets.delete(owner, id)
    return Response(status_code=204)
