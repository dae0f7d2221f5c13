"""Several names' series as one matrix of dates by names, from a long table or a wide one."""

from dataclasses import dataclass

import numpy as np

from service.schemas.problems import ProblemError
from service.tables.core.table import quote
from service.tables.meaning.series import wide_series
from service.tables.selection.repeats import advice_on_repeat
from service.tables.selection.sample import Sample
from service.tables.selection.timeline import no_time

# A sparse long table can ask for a matrix far larger than itself.
MAX_PANEL_CELLS = 60_000_000
HOLE = -1


@dataclass(frozen=True, eq=False)
class LongPanel:
    """Where each row of a long table lies in the matrix of `sample.grid` by `names`."""

    names: tuple[str, ...]
    # [date, name]: the row's index in the sample, or HOLE.
    rows: np.ndarray

    def matrix(self, values: np.ndarray) -> np.ndarray:
        """[date, name] from one value per row of the sample, with NaN in the holes."""
        return np.append(values, np.nan)[self.rows]


def long_panel(sample: Sample) -> LongPanel:
    """Lays the rows out by date and by the role `name`. A name twice on one date is refused."""
    names = sample.names()
    if sample.timeline.header is None and len(names.labels) > 1:
        raise no_time(sample.table)
    shape = (len(sample.grid), len(names.labels))
    if shape[0] * shape[1] > MAX_PANEL_CELLS:
        raise ProblemError(
            "too_large",
            f"{shape[0]:,} dates by {shape[1]:,} names is more than {MAX_PANEL_CELLS:,} cells. "
            "Narrow the data with data.where, data.start or data.end.",
        )
    rows = np.full(shape, HOLE, np.int32)
    index, cells = np.arange(len(sample)), (sample.grid_index, names.codes)
    rows[cells] = index
    if (displaced := rows[cells] != index).any():
        first = int(displaced.argmax())
        pair = sample.positions[[first, rows[cells][first]]]
        advice = advice_on_repeat(sample.table, sample.positions, pair, sample.headers)
        raise sample.duplicate(pair, f" for {quote(names[first])}", advice)
    return LongPanel(names.labels, rows)


def panel(sample: Sample, role: str) -> tuple[tuple[str, ...], np.ndarray]:
    """The names, and the role's values as [date, name] on `sample.grid`, with NaN in the holes.

    A table with the role `name` is long. Any other is wide, and each number column is a series,
    unless `data.roles` picks one. Declare both roles with `required=False`.
    """
    if sample.has("name"):
        layout = long_panel(sample)
        return layout.names, layout.matrix(sample.numbers(role))
    sample.require_one_series()
    headers = _wide(sample, role)
    matrix = np.empty((len(headers), len(sample)))
    for series, header in zip(matrix, headers.values(), strict=True):
        series[:] = sample.column(header, role)
    return tuple(headers), np.ascontiguousarray(matrix.T)


def refuse_cells(
    sample: Sample, role: str, names: tuple[str, ...], bad: np.ndarray, rule: str
) -> None:
    """Refuses the first `bad` cell of a matrix from `panel`, as `Sample.require` does a row."""
    if not bad.any():
        return
    if sample.has("name"):
        sample.require(role, ~bad[sample.grid_index, sample.names().codes], rule)
    else:
        series = int(bad.any(axis=0).argmax())
        sample.require(_wide(sample, role)[names[series]], ~bad[:, series], rule)


def _wide(sample: Sample, role: str) -> dict[str, str]:
    """The header of each series, by its name."""
    if role in sample.data.roles:
        return {sample.header(role): sample.header(role)}
    table, time = sample.table, sample.timeline.header
    series, notices = table.cached(("series", time), lambda: wide_series(table, time))
    for notice in notices:
        sample.warn(notice.code, notice.message)
    return series
