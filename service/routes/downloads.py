"""A job as a person takes it away: the report, a table as CSV or Parquet, and the workbook."""

import re

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool

from service.admission.side_process import in_process
from service.admission.turns import take_turn
from service.reports.style import STYLE_SOURCE
from service.routes.jobs import own_job
from service.routes.protocol import rendering
from service.routes.protocol.backend import caller
from service.routes.protocol.replies import file_of, problems
from service.routes.protocol.sending import bytes_reply, download, file_reply, with_result

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_PARQUET = "application/vnd.apache.parquet"
# A thread cannot be stopped, so it gets only the jobs that it renders in a second or two.
_MOST_IN_THREAD = {"report": 2**21, "workbook": 2**20, "csv": 2**23, "parquet": 2**23}
# The report has no script, and loads nothing.
_REPORT_POLICY = f"default-src 'none'; style-src {STYLE_SOURCE}; img-src data:"

router = APIRouter(prefix="/v1/jobs/{id}", tags=["jobs"], default_response_class=Response)


@router.get("/report", responses={200: file_of("The page.", "text/html"), **problems(404, 409)})
async def get_report(request: Request, id: str) -> Response:
    """One self-contained, printable HTML page, for a job in any state."""
    headers = {"Content-Security-Policy": _REPORT_POLICY}
    return await _render(request, id, "text/html", headers, "report")


@router.get(
    "/tables/{name}.csv", responses={200: file_of("The table.", "text/csv"), **problems(404, 409)}
)
async def get_table(request: Request, id: str, name: str) -> Response:
    """One table of the result, as CSV."""
    return await _render(request, id, "text/csv", _attachment(f"{name}-{id[:8]}.csv"), "csv", name)


@router.get(
    "/tables/{name}.parquet",
    responses={200: file_of("The table.", _PARQUET, binary=True), **problems(404, 409)},
)
async def get_table_parquet(request: Request, id: str, name: str) -> Response:
    """One table of the result, as Parquet."""
    headers = _attachment(f"{name}-{id[:8]}.parquet")
    return await _render(request, id, _PARQUET, headers, "parquet", name)


@router.get(
    "/workbook.xlsx",
    responses={200: file_of("The workbook.", _XLSX, binary=True), **problems(404, 409, 413)},
)
async def get_workbook(request: Request, id: str) -> Response:
    """The whole result, as an Excel workbook."""
    return await _render(request, id, _XLSX, _attachment(f"result-{id[:8]}.xlsx"), "workbook")


async def _render(
    request: Request, job_id: str, media_type: str, headers: dict[str, str], form: str, *names: str
) -> Response:
    backend, _ = caller(request)
    state = await own_job(request, job_id)

    async def make() -> Response:
        job, size = with_result(state, await backend.jobs.result(state))
        brief = size <= _MOST_IN_THREAD[form]
        await take_turn(brief=brief)
        if not brief:
            _, file, length = await in_process(rendering.__name__, [form, *names], job)
            return file_reply(file, length, media_type)
        whole = b"".join([chunk async for chunk in job])
        content = await run_in_threadpool(rendering.render, whole, form, *names)
        return await bytes_reply(content, media_type)

    return await download(request, make, headers)


def _attachment(name: str) -> dict[str, str]:
    plain = re.sub("[^A-Za-z0-9_.-]", "_", name)
    return {"Content-Disposition": f'attachment; filename="{plain}"'}
