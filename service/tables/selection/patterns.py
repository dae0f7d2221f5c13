"""Windows that differ from one already read only in some columns of money.

The groups of a market share their dates and their rates. Once one group's window has been read and
drew no doubt, another's can only draw one about its own columns. A `Pattern` holds what they share,
and hands out those columns if they are plainly clean. Any other window is read in the usual way.
"""

from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from service.tables.core.spans import Span
from service.tables.core.table import ADDED_ROW, Table
from service.tables.meaning.doubts import CODES
from service.tables.meaning.evidence import Answer, answers_alike
from service.tables.selection.sample import Sample

T = TypeVar("T")
# The headers that must hold the same cells, those that need not, and that of the names.
_Layout = tuple[tuple[str, ...], tuple[str, ...], str | None]

# These warnings follow from the headers, the request and the evidence, and name no row.
_SHARED_WARNINGS = frozenset({"column_unused", "column_passed_over", "column_unfit"})
_POSITIVE_CODES = [code for code in CODES if code > 0]
_MOST_REMEMBERED_ROWS = 500_000


@dataclass(frozen=True)
class Pattern(Generic[T]):
    """A window's positions, and what its reader made of it."""

    positions: np.ndarray
    # What the roles owe to cells that the tables do not share.
    evidence: Sequence[Answer]
    made: T


class Patterns(Generic[T]):
    """For parts of one table, which are read with one `Selection` but for its `start` and `end`."""

    def __init__(self) -> None:
        self._known: dict[Hashable, Pattern[T]] = {}
        self._rows = 0
        self._layout: _Layout = (), (), None

    def find(self, span: Span, terms: Hashable) -> Pattern[T] | None:
        """`terms` holds the window's ends, and whatever else the reading depends on."""
        if not self._known or not (pattern := self._known.get((terms, self._frame(span)))):
            return None
        alike = not pattern.evidence or answers_alike(span.table, pattern.evidence)
        return pattern if alike else None

    def add(
        self, span: Span, terms: Hashable, sample: Sample, own: Collection[str], made: T
    ) -> None:
        """Keeps what was `made` of the span's sample, whose `own` headers others may differ in."""
        read = {*sample.scrutiny.checked, *filter(None, [sample.timeline.header])}
        shared = tuple(sorted(read - set(own)))
        self._layout = shared, tuple(own), sample.headers.get("name")
        if (frame := self._frame(span)) is None or (terms, frame) in self._known:
            return
        if self._rows > _MOST_REMEMBERED_ROWS:
            self._known, self._rows = {}, 0
        answers = sample.scrutiny.found.evidence
        evidence = [answer for answer in answers if not set(_headers(answer)) <= set(shared)]
        self._known[terms, frame] = Pattern(sample.positions, evidence, made)
        self._rows += len(sample)

    def _frame(self, span: Span) -> Hashable | None:
        if self._layout not in span.memory:
            span.memory[self._layout] = _frame(span, self._layout)
        return span.memory[self._layout]


def _frame(span: Span, layout: _Layout) -> Hashable | None:
    """All that two spans must share; None if this one can share with no other."""
    shared, own, names = layout
    if (names and not span.has_one_value(names)) or not all(map(span.is_all_values, shared + own)):
        return None
    columns = [span.whole.columns[header] for header in shared]
    arrays = [part for column in columns for part in (column.values, column.joined_rows)]
    cells = [span.cut(part).tobytes() for part in arrays if part is not None]
    return layout, (span.cut(span.whole.rows) == ADDED_ROW).tobytes(), *cells


def can_be_pattern(table: Table, sample: Sample, own: Collection[str]) -> bool:
    """Whether the sample was read as the table stands, with no doubt, and by one column of time."""
    line, columns = sample.timeline, table.columns
    dated = [header for header, column in columns.items() if column.kind == "date"]
    return (
        sample.table.columns is columns
        and not sample.data.missing
        and len(set(sample.headers.values())) == len(sample.headers)
        and all(warning.code in _SHARED_WARNINGS for warning in sample.warnings)
        and dated == ([line.header] if line.role == "date" else [])
        and all(columns[h].kind == "number" and columns[h].joined_rows is None for h in own)
    )


def amounts(span: Span, header: str, positions: np.ndarray) -> np.ndarray:
    """The numbers at those positions of a span that has matched a pattern."""
    values = span.whole.columns[header].values
    assert values is not None
    return span.cut(values)[positions]


def are_plain(cells: np.ndarray, least: float, most: float) -> np.ndarray:
    """Whether each number lies in a range from 0 up, and could not stand for a blank."""
    plain = (cells >= least) & (cells <= most)
    for code in _POSITIVE_CODES:
        plain &= cells != code
    return plain


def _headers(answer: Answer) -> Iterator[str]:
    for argument in answer.arguments:
        parts = argument if isinstance(argument, tuple) else (argument,)
        yield from (part for part in parts if isinstance(part, str))
