"""A result as plain text. It names no model, and no text in it is ever taken for markup."""

import shutil
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from rich.cells import cell_len

from service.cli.errors import one_line
from service.models.kinds import JobKind
from service.reports.formats import BLANK, label, shown, table_cell
from service.reports.grids import MAX_ROWS
from service.reports.opening import figures
from service.schemas.results import TableColumns

MAX_CELLS = 500
CELL_LENGTH = 100
GAP = "  "
_LIKELIHOODS = {"log_likelihood": "log-likelihood", "aic": "AIC", "bic": "BIC"}


@dataclass(frozen=True)
class Column:
    """The cells of one column, header first."""

    cells: Sequence[str]
    numeric: bool = False

    def padded(self) -> list[str]:
        cells = [label(cell, CELL_LENGTH) for cell in self.cells]
        width = max(map(cell_len, cells))
        blanks = [" " * (width - cell_len(cell)) for cell in cells]
        pairs = zip(cells, blanks, strict=True)
        return [blank + cell if self.numeric else cell + blank for cell, blank in pairs]


def warning_line(notice: dict[str, str], source: str | None = None) -> str:
    """A warning of the result, or of the upload of the file `source`."""
    where = f"{source}: " if source else ""
    marks = ", ".join(notice[part] for part in ("code", "severity") if part in notice)
    return one_line(f"Warning: {where}{notice['message']} ({marks})")


def readable(kind: JobKind, job: dict[str, Any], upload_warnings: Sequence[str] = ()) -> str:
    """The result of a job that succeeded: warnings first, then figures, then the small tables."""
    result = job["result"]
    tables = result["tables"]
    small = [name for name, table in tables.items() if _is_small(table)]
    subject = [one_line(job["subject"])] if job.get("subject") else []
    sections = [
        [*upload_warnings, *map(warning_line, result["warnings"])],
        [f"{kind.model.title}: {kind.operation.name}", *subject, *_fit(result["fit"])],
        textwrap.wrap(one_line(result["summary"].get("reason") or ""), CELL_LENGTH),
        _summary(kind, result["summary"]),
        _estimates(result["estimates"]),
        *([f"Table {name}", *_table(tables[name])] for name in small),
        _other_tables({name: table for name, table in tables.items() if name not in small}),
        [f"Job {job['id']}, seed {result['provenance']['seed']}"],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _fit(fit: dict[str, Any] | None) -> list[str]:
    if fit is None:
        return []
    method = f"Method {fit['method']}, observations {shown(fit['observations'])}"
    method += {True: ", converged", False: ", NOT CONVERGED", None: ""}[fit["converged"]]
    figures = ", ".join(
        f"{title} {fit[name]:,.2f}" for name, title in _LIKELIHOODS.items() if fit[name] is not None
    )
    return [method, figures[0].upper() + figures[1:]] if figures else [method]


def _estimates(estimates: list[dict[str, Any]]) -> list[str]:
    if not estimates:
        return []
    return _side_by_side(
        Column(["Parameter", *(estimate["name"] for estimate in estimates)]),
        Column(["Estimate", *(shown(estimate["value"]) for estimate in estimates)], numeric=True),
        Column(["Std error", *(shown(e["std_error"], digits=3) for e in estimates)], numeric=True),
        Column(["95% interval", *map(_interval, estimates)]),
    )


def _interval(estimate: dict[str, Any]) -> str:
    if estimate["at_bound"]:
        return "on a bound"
    if not estimate["identified"]:
        return "not identified"
    ends = estimate["lower"], estimate["upper"]
    return BLANK if ends == (None, None) else " to ".join(map(shown, ends))


def _summary(kind: JobKind, summary: dict[str, Any]) -> list[str]:
    rows = figures(kind.contract.summary, summary)
    if not rows:
        return []
    return _side_by_side(
        Column([figure.title for figure, _, _ in rows]),
        Column([value for _, value, _ in rows], numeric=True),
        Column([interval for _, _, interval in rows]),
    )


def _rows(table: TableColumns) -> int:
    return len(next(iter(table.values()), []))


def _is_small(table: TableColumns) -> bool:
    return 0 < _rows(table) <= MAX_ROWS and _rows(table) * len(table) <= MAX_CELLS


def _table(table: TableColumns) -> list[str]:
    columns = (
        Column(
            [header, *(table_cell(header, cell, 4) for cell in cells)],
            not any(isinstance(cell, str) for cell in cells),
        )
        for header, cells in table.items()
    )
    return _side_by_side(*columns)


def _other_tables(tables: dict[str, TableColumns]) -> list[str]:
    sizes = [f"{GAP}{name} (rows: {_rows(table):,})" for name, table in tables.items()]
    return ["Other tables, which --table NAME=FILE.csv saves:", *sizes] if sizes else []


def _side_by_side(*columns: Column) -> list[str]:
    """Lines of aligned cells. Columns that do not fit go below, so that no number is cut."""
    lines: list[str] = []
    for block in _blocks([column.padded() for column in columns]):
        lines += ["", *(GAP.join(cells).rstrip() for cells in zip(*block, strict=True))]
    return lines[1:]


def _blocks(columns: list[list[str]]) -> Iterator[list[list[str]]]:
    """As many columns at a time as the terminal holds, each time after the first column."""
    width = shutil.get_terminal_size((100, 24)).columns
    first, *others = columns
    block = [first]
    for column in others:
        top = GAP.join(cells[0] for cells in (*block, column))
        if len(block) > 1 and cell_len(top) > width:
            yield block
            block = [first]
        block.append(column)
    yield block
