"""`/v1/datasets`: upload a file once, and name it in any number of jobs."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field
from starlette.concurrency import iterate_in_threadpool

from service.reports.dataset_csv import dataset_csv
from service.routes.protocol.backend import caller, heavy_work
from service.routes.protocol.queries import PageQuery, QuerySchema
from service.routes.protocol.receiving import received_file
from service.routes.protocol.replies import answers, file_of, json_reply, problems
from service.routes.protocol.sending import download, spooled_reply
from service.schemas.uploads import ReadOptions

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

    def read_options(self) -> dict[str, Any]:
        return self.model_dump(
            mode="json", include={*ReadOptions.model_fields}, exclude_defaults=True
        )


class AppendQuery(UploadQuery):
    restated: Literal["refuse", "replace"] = "refuse"
    """What to do with a row that the dataset has with other values."""
    key: Annotated[list[str], Field(max_length=20)] = []
    """The columns that tell rows apart, each as a `key` of its own. By default the name and the
    date, with any other label that is needed."""


@router.post(
    "",
    status_code=201,
    responses={201: answers("What was read.", "Dataset"), **problems(400, 413)},
    openapi_extra={"requestBody": _BODY},
)
async def upload_dataset(request: Request, query: Annotated[UploadQuery, Query()]) -> Response:
    """Reads a file, whatever its content type says. The options override what is detected."""
    backend, owner = caller(request)
    async with heavy_work(request), received_file(request) as (file, file_name):
        name = query.name or (file_name and file_name[:_MAX_NAME])
        return _created(await backend.uploads.add(owner, name, file, query.read_options()))


@router.post(
    "/{id}/append",
    status_code=201,
    responses={201: answers("The new dataset.", "Dataset"), **problems(400, 404, 409, 413)},
    openapi_extra={"requestBody": _BODY},
)
async def append_dataset(
    request: Request, id: str, query: Annotated[AppendQuery, Query()]
) -> Response:
    """Makes a new dataset of this one's rows and the file's. This one stays as it is."""
    backend, owner = caller(request)
    options = query.read_options(), query.key, query.restated == "replace"
    async with heavy_work(request), received_file(request) as (file, _):
        return _created(await backend.uploads.append(owner, id, query.name, file, *options))


def _created(dataset: dict[str, object]) -> Response:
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


@router.get(
    "/{id}/table.csv", responses={200: file_of("The table.", "text/csv"), **problems(404, 409)}
)
async def get_dataset_table(request: Request, id: str) -> Response:
    """The table as it was read. It is there for as long as a kept job or calibration needs it."""
    backend, owner = caller(request)

    async def make() -> Response:
        table = (await backend.tables.load(owner, id)).table
        return await spooled_reply(iterate_in_threadpool(dataset_csv(table)), "text/csv")

    headers = {"Content-Disposition": f'attachment; filename="dataset-{id[:8]}.csv"'}
    return await download(request, make, headers)


@router.delete("/{id}", status_code=204, responses=problems(404))
async def delete_dataset(request: Request, id: str) -> Response:
    """Forgets the dataset. Jobs that were already accepted still run on it."""
    backend, owner = caller(request)
    await backend.datasets.delete(owner, id)
    return Response(status_code=204)
