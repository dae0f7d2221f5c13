"""Makes the table of a grid, and accounts for every row that is not in it."""

import numpy as np

from service.runtime.settings import Settings
from service.schemas.problems import ProblemError
from service.schemas.uploads import PassedOver, Reason
from service.tables.core.table import Table, quote
from service.tables.files.cells.grid import Cells, Grid
from service.tables.files.cells.kinds import typed_columns
from service.tables.files.findings import Findings, check_size
from service.tables.files.headers import name_columns
from service.tables.files.layout.extent import HEAD_COLUMNS, Layout, find_layout, no_data

MAX_RUNS = 100
MAX_TEXT = 100


def tabulate(grid: Grid, settings: Settings, findings: Findings) -> Table:
    """The typed table that the grid holds."""
    layout = find_layout(grid, findings.options.header_row)
    if not layout.body.size:
        raise no_data()
    _check_widths(grid, layout, findings)
    everything = range(len(grid.columns))
    header = grid.read(layout.header, everything) or [[""] * len(grid.columns)]
    names, units, naming = name_columns(
        header, layout.date_column, bool(findings.options.header_row)
    )
    sources: dict[int, Cells] = {}
    for place, cells in enumerate(grid.columns):
        body = cells.take(layout.body)
        if header[naming[-1]][place] or body.filled().any():
            sources[grid.left + place] = Cells(body.text, body.exact, body.unit or units[place])
    check_size(len(layout.body), len(sources), settings)
    _account(grid, layout, [layout.header[index] for index in naming if layout.header], findings)
    rows = grid.rows[layout.body]
    names = [names[place - grid.left] for place in sources]
    return Table(typed_columns(names, sources, rows, findings), rows)


def _check_widths(grid: Grid, layout: Layout, findings: Findings) -> None:
    """An unquoted delimiter moves the later cells of its row, and so does a cell left out."""
    if grid.widths is None:
        return
    widths = grid.widths[layout.body]
    expected = int(grid.widths[layout.header].max() if layout.header else np.median(widths))
    if expected == len(grid.columns) and (widths == expected).all():
        return
    named = [cell for row in grid.read(layout.header, range(expected)) for cell in enumerate(row)]
    last_named = max((place for place, cell in named if cell), default=expected - 1)
    # Blank last cells hide the move, so a row longer than both the header and the rest counts.
    too_long = widths > max(expected, int(np.median(widths)))
    for cells in grid.columns[expected:]:
        too_long |= cells.filled()[layout.body]
    if too_long.any():
        position = layout.body[too_long.argmax()]
        raise ProblemError(
            "ragged_rows",
            f"Row {grid.rows[position]} has {grid.widths[position]} cells, where {expected} are "
            f"expected: {quote(_text(grid, position))}. Put quotes around a cell that holds the "
            "delimiter, or upload the file with delimiter or header_row set.",
        )
    if (short := widths <= last_named).any():
        findings.warn(
            "short_rows",
            f"{np.count_nonzero(short):,} of the rows have fewer cells than the header, the first "
            f"being row {grid.rows[layout.body[short.argmax()]]}. Their last columns were taken "
            "as blank; check that the file is whole, and that no earlier cell is left out.",
        )


def _account(grid: Grid, layout: Layout, naming: list[int], findings: Findings) -> None:
    empty = np.ones(len(grid.rows), bool)
    empty[layout.body] = False
    for positions in (layout.header, *layout.others.values()):
        empty[positions] = False
    unused = [position for position in layout.header if position not in naming]
    passed: dict[Reason, np.ndarray] = {
        **{reason: np.array(positions, int) for reason, positions in layout.others.items()},
        "header": np.array(unused, int),
        "empty": np.flatnonzero(empty),
    }
    runs = [run for reason, positions in passed.items() for run in _runs(grid, positions, reason)]
    findings.detected |= {
        "header_rows": grid.rows[naming].tolist(),
        "passed_over": sorted(runs[:MAX_RUNS], key=lambda run: run.first_row),
        "rows_passed_over": sum(map(len, passed.values())),
    }
    if not layout.header and findings.options.header_row is None:
        findings.warn(
            "no_header",
            "No row names the columns, so they are called by their letters. If one does, upload "
            "the file with header_row set to its number.",
        )
    for position in (*layout.like_data, *layout.others["note"])[:MAX_RUNS]:
        findings.warn(
            "row_passed_over",
            f"Row {grid.rows[position]} was not taken as data: {quote(_text(grid, position))}.",
        )


def _runs(grid: Grid, positions: np.ndarray, reason: Reason) -> list[PassedOver]:
    if not positions.size:
        return []
    breaks = np.flatnonzero(np.diff(positions) > 1)[:MAX_RUNS] + 1
    return [
        PassedOver(
            first_row=grid.rows[run[0]],
            last_row=grid.rows[run[-1]],
            reason=reason,
            text=_text(grid, run[0]),
        )
        for run in np.split(positions, breaks)[:MAX_RUNS]
    ]


def _text(grid: Grid, position: int) -> str:
    [cells] = grid.read([position], range(min(len(grid.columns), HEAD_COLUMNS)))
    return " | ".join(filter(None, cells))[:MAX_TEXT]
