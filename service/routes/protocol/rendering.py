"""The forms in which a job can be downloaded. A large job is rendered in a process of its own."""

from collections.abc import Callable
from typing import Any

import orjson

from service.admission.side_process import answer
from service.reports import render_report, table_csv, workbook
from service.reports.parquet import table_parquet

_FORMS: dict[str, Callable[..., bytes | str]] = {
    "report": render_report,
    "workbook": workbook,
    "csv": table_csv,
    "parquet": table_parquet,
}


def render(job: bytes, form: str, *arguments: Any) -> bytes:
    content = _FORMS[form](orjson.loads(job), *arguments)
    return content.encode() if isinstance(content, str) else content


if __name__ == "__main__":
    answer(lambda *arguments: (None, render(*arguments)))
