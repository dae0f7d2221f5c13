"""Reads a sheet of an xlsx or xls workbook into a grid, by way of `sheet_process`."""

import io
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from service.runtime.settings import Settings
from service.schemas.problems import ProblemError
from service.tables.core.table import listing, quote
from service.tables.files.cells.grid import Grid, cells_of
from service.tables.files.findings import (
    MAX_COLUMNS,
    SPARE_ROWS,
    Findings,
    check_size,
    unreadable_file,
)
from service.tables.files.layout.extent import no_data

PROGRAM = Path(__file__).with_name("sheet_process.py")
MAX_SECONDS = 300
BASE_MEMORY_BYTES = 2**30
SPARE_CELLS = SPARE_ROWS * MAX_COLUMNS


def read_workbook(body: bytes, settings: Settings, findings: Findings) -> Grid:
    """The cells of the sheet that the options name, or of the only one that holds a table."""
    lines = io.BytesIO(_run(body, settings, findings.options.sheet))
    outline = json.loads(lines.readline())
    _refuse(outline, settings, findings.options.sheet)
    findings.detected |= {"sheet": outline["sheet"], "sheets": outline["sheets"]}
    if outline["others"]:
        findings.warn(
            "sheets_passed_over",
            f"Only the sheet {quote(outline['sheet'])} was read, since no table was seen in "
            f"{listing(outline['others'])}. Upload the file with sheet set to read another.",
        )
    top, left = outline["start"]
    columns: list[list[Any]] = [[] for _ in range(outline["width"])]
    for line in lines:
        for column, values in zip(columns, zip(*json.loads(line), strict=True), strict=True):
            column += values
        check_size(len(columns[0]), len(columns), settings, SPARE_ROWS)
    height = len(columns[0])
    for row, place, error in outline["errors"]:
        if 0 <= row - top < height and 0 <= place - left < len(columns):
            columns[place - left][row - top] = error
    cells = [cells_of(column) for column in columns]
    # A cell shown as 2.5% stores 0.025, whatever its header says.
    for place in outline["percent"]:
        if 0 <= place - left < len(cells):
            cells[place - left] = replace(cells[place - left], unit="decimal")
    return Grid(cells, np.arange(top + 1, top + height + 1, dtype=np.int32), left=left)


def _run(body: bytes, settings: Settings, sheet: str | None) -> bytes:
    memory = BASE_MEMORY_BYTES + 2 * settings.max_unpacked_bytes
    arguments = [str(settings.max_cells + SPARE_CELLS), str(memory), json.dumps(sheet)]
    try:
        run = subprocess.run(
            [sys.executable, "-P", str(PROGRAM), *arguments],
            input=body,
            capture_output=True,
            timeout=MAX_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired as error:
        raise _too_large(f"takes more than {MAX_SECONDS} seconds to read") from error
    if b"memory allocation of" in run.stderr or b"MemoryError" in run.stderr:
        raise _too_large("needs more memory than LATENT_CREDIT_MAX_UNPACKED_BYTES allows")
    if run.returncode:
        raise unreadable_file(
            "The workbook is damaged, or is no workbook. Save it again as xlsx or as CSV."
        )
    return run.stdout


def _too_large(reason: str) -> ProblemError:
    return ProblemError("limit_exceeded", f"The workbook {reason}. Save it as CSV.", status=413)


def _refuse(outline: dict[str, Any], settings: Settings, wanted: str | None) -> None:
    match outline.get("problem"):
        case "size":
            check_size(outline["height"], outline["width"], settings)
        case "password":
            raise unreadable_file("The workbook is locked with a password. Save it without one.")
        case "unknown_sheet":
            raise ProblemError(
                "unknown_sheet",
                f"The workbook has no sheet {quote(wanted or '')}. "
                f"Its sheets are {listing(outline['sheets'])}.",
            )
        case "which_sheet" if outline["sheets"]:
            raise ProblemError(
                "ambiguous_sheet",
                f"Several sheets hold a table: {listing(outline['sheets'])}. "
                "Upload the file with sheet set to one of them.",
            )
        case "which_sheet":
            raise no_data()
