"""A job as a person takes it away: the report, a table as CSV, and the workbook."""

import re
from collections.abc import Callable
from typing import Any

import orjson
from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool

from service.reports import render_report, table_csv, workbook
from service.reports.style import STYLE_SOURCE
from service.routes.jobs import own_job
from service.routes.protocol.backend import caller
from service.routes.protocol.prefer import job_json
from service.routes.protocol.replies import file_of, problems

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# The report has no script, and loads nothing.
_REPORT_POLICY = f"default-src 'none'; style-src {STYLE_SOURCE}; img-src data:"

router = APIRouter(prefix="/v1/jobs/{id}", tags=["jobs"], default_response_class=Response)


@router.get("/report", responses={200: file_of("The page.", "text/html"), **problems(404, 409)})
async def get_report(request: Request, id: str) -> Response:
    """One self-contained, printable HTML page, for a job in any state."""
    headers = {"Content-Security-Policy": _REPORT_POLICY}
    return Response(await _render(request, id, render_report), 200, headers, "text/html")


@router.get(
    "/tables/{name}.csv", responses={200: file_of("The table.", "text/csv"), **problems(404, 409)}
)
async def get_table(request: Request, id: str, name: str) -> Response:
    """One table of the result, as CSV."""
    content = await _render(request, id, lambda job: table_csv(job, name))
    return Response(content, 200, _attachment(f"{name}-{id[:8]}.csv"), "text/csv")


@router.get(
    "/workbook.xlsx",
    responses={200: file_of("The workbook.", _XLSX, binary=True), **problems(404, 409, 413)},
)
async def get_workbook(request: Request, id: str) -> Response:
    """The whole result, as an Excel workbook."""
    content = await _render(request, id, workbook)
    return Response(content, 200, _attachment(f"result-{id[:8]}.xlsx"), _XLSX)


async def _render(request: Request, job_id: str, render: Callable[[Any], bytes | str]) -> Any:
    backend, _ = caller(request)
    job = await job_json(backend, await own_job(request, job_id))
    async with backend.heavy:
        return await run_in_threadpool(lambda: render(orjson.loads(job)))


def _attachment(name: str) -> dict[str, str]:
    plain = re.sub("[^A-Za-z0-9_.-]", "_", name)
    return {"Content-Disposition": f'attachment; filename="{plain}"'}
