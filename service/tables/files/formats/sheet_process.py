"""Reads one sheet of a workbook, as a program of its own.

Calamine allocates a sheet's whole extent, aborts its process if it cannot, and holds the
interpreter while it works. So it runs here, under a memory limit, and not in the API.

The arguments are the most cells, the most bytes of memory, and the wanted sheet or nothing.
Standard input is the workbook. Standard output is lines of JSON: an outline, and then, unless the
outline has a `problem`, lists of rows. Nothing of the service is imported, to start quickly.
"""

import contextlib
import io
import json
import re
import resource
import sys
import zipfile
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any
from xml.etree import ElementTree

import python_calamine as calamine

BLOCK_CELLS = 2**15
PIECE_BYTES = 2**20
TAG = re.compile(rb"<(?:\w+:)?(c|row)((?:[\s/][^>]*)?)>")
ROW_NUMBER = re.compile(rb'\br="([0-9]{1,9})"')
PLACE = re.compile(rb'\br="([A-Z]{1,3})([0-9]{1,9})"')
STYLE = re.compile(rb'\bs="([0-9]+)"')
BUILT_IN_PERCENT = {"9", "10"}


class RefusalError(Exception):
    """Carries the outline of a workbook that will not be read."""


def main() -> None:
    max_cells, max_memory, wanted = int(sys.argv[1]), int(sys.argv[2]), json.loads(sys.argv[3])
    for limit, value in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, max_memory)):
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(limit, (value, value))
    try:
        outline, rows = read(sys.stdin.buffer.read(), wanted, max_cells)
    except RefusalError as refusal:
        outline, rows = refusal.args[0], iter([])
    except calamine.PasswordError:
        outline, rows = {"problem": "password"}, iter([])
    print(json.dumps(outline))
    while block := list(islice(rows, BLOCK_CELLS // outline.get("width", 1) + 1)):
        print(json.dumps(block, default=str))


def read(body: bytes, wanted: str | None, max_cells: int) -> tuple[dict[str, Any], Iterator[Any]]:
    """The outline and the rows of the wanted sheet, or of the only one that holds a table."""
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(body))
    worksheets = [s for s in book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in worksheets]
    if wanted is None:
        shown = [s.name for s in worksheets if s.visible == calamine.SheetVisibleEnum.Visible]
    else:
        shown = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
        shown = shown or [name for number, name in enumerate(names, 1) if str(number) == wanted]
        if not shown:
            raise RefusalError({"problem": "unknown_sheet", "sheets": names})
    found = []
    for name in shown:
        marks = scan(body, name, max_cells)
        sheet = book.get_sheet_by_name(name)
        if sheet.height * sheet.width > max_cells:
            raise RefusalError({"problem": "size", "height": sheet.height, "width": sheet.width})
        if sheet.height:
            found.append((sheet, marks))
    tables = [(sheet, marks) for sheet, marks in found if holds_table(sheet)] or found
    if len(tables) != 1:
        raise RefusalError({"problem": "which_sheet", "sheets": [s.name for s, _ in tables]})
    sheet, marks = tables[0]
    outline = {"sheet": sheet.name, "sheets": names, "start": sheet.start, "width": sheet.width}
    outline["others"] = [other.name for other, _ in found if other is not sheet]
    return outline | marks, iter(sheet.to_python())


def holds_table(sheet: calamine.CalamineSheet) -> bool:
    """A sheet of notes has a date or a number at most here and there."""
    rows = sheet.to_python(nrows=300)
    return sum(any(re.match(r"\W*\d", str(cell)) for cell in row) for row in rows) >= 2


def scan(body: bytes, name: str, max_cells: int) -> dict[str, Any]:
    """What calamine does not tell of an xlsx sheet: its extent before it is allocated, the cells
    that hold an error, and the columns that are shown as percentages."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(body))
        stream, percent_styles = archive.open(sheet_path(archive, name)), percentages(archive)
    except (zipfile.BadZipFile, KeyError, StopIteration):
        return {"errors": [], "percent": []}
    errors, rows = [], set()
    cells: Counter[int] = Counter()
    percent: Counter[int] = Counter()
    for row, column, cell in cell_tags(stream):
        rows.add(row)
        if b't="e"' in cell[2]:
            value = re.match(
                rb".*?<(?:\w+:)?v>([^<]*)", cell.string[cell.end() : cell.end() + 9000]
            )
            errors.append((row, column, value[1].decode() if value else "#ERROR"))
        cells[column] += 1
        if percent_styles and (style := STYLE.search(cell[2])):
            percent[column] += int(style[1]) in percent_styles
    height, width = (max(seen, default=0) - min(seen, default=0) + 1 for seen in (rows, cells))
    if height * width > max_cells:
        raise RefusalError({"problem": "size", "height": height, "width": width})
    return {"errors": errors, "percent": [c for c in percent if 2 * percent[c] >= cells[c]]}


def cell_tags(stream: Any) -> Iterator[tuple[int, int, re.Match[bytes]]]:
    """The row, the column and the opening tag of each cell that has content.

    A row or a cell with no address follows the one before.
    """
    rest, row, column = b"", -1, -1
    while piece := stream.read(PIECE_BYTES):
        whole, end, rest = (rest + piece).rpartition(b"c>")
        for tag in TAG.finditer(whole + end):
            if tag[1] == b"row":
                number = ROW_NUMBER.search(tag[2])
                row, column = int(number[1]) - 1 if number else row + 1, -1
                continue
            column += 1
            if place := PLACE.search(tag[2]):
                row, column = int(place[2]) - 1, column_index(place[1])
            if not tag[2].endswith(b"/"):
                yield row, column, tag
        rest = rest[-PIECE_BYTES:]


def column_index(letters: bytes) -> int:
    """A column's place from 0, by its letters."""
    index = 0
    for letter in letters:
        index = 26 * index + letter - ord("A") + 1
    return index - 1


def sheet_path(archive: zipfile.ZipFile, name: str) -> str:
    """The archive's member that holds a sheet."""
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    sheet = next(sheet for sheet in sheets if sheet.get("name") == name)
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(item.attrib["Target"] for item in links if item.get("Id") == link)
    return target[1:] if target.startswith("/") else f"xl/{target}"


def percentages(archive: zipfile.ZipFile) -> set[int]:
    """The styles that show a number multiplied by 100. A quoted or padding % is only a sign."""
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = BUILT_IN_PERCENT | {
        item.get("numFmtId")
        for item in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|\[[^]]*\]|[\\_*].', "", item.get("formatCode", ""))
    }
    used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {index for index, style in used if style.get("numFmtId") in formats}


if __name__ == "__main__":
    main()
