"""The rows of each fit in a piece, read from the store a stretch at a time."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

from service.store.pieces import PlannedFit
from service.tables.core.spans import Span
from service.tables.core.storage import ReadSpans, StoredTable
from service.tables.core.table import Table

# A piece of slow fits stops early, so it reads little that it may not reach.
_CELLS_AT_ONCE = 2**21


class GroupTables:
    """Serves the pieces of one job. `read` gives bytes of the job's table."""

    def __init__(self, read: ReadSpans) -> None:
        self._read = read
        self._stored: StoredTable | None = None
        # The table, if it is small enough to be read once for all pieces.
        self._small: Table | None = None

    def spans(
        self, fits: Sequence[PlannedFit], whole: Callable[[int | None], Table | None]
    ) -> Iterator[Span | None]:
        """`whole` gives all of the job's table, or a slice of format 1."""

        @lru_cache(maxsize=1)
        def entire(index: int | None) -> Span | None:
            return None if (table := whole(index)) is None else Span.of(table)

        end = max((fit["rows"][1] for fit in fits if "rows" in fit), default=0)
        # The group's span is kept, since its windows share what is worked out from it.
        held, stretch, rows, span = range(0), None, None, None
        for fit in fits:
            if "error" in fit:
                yield None
            elif "rows" not in fit:
                yield entire(fit.get("slice"))
            else:
                if fit["rows"] != rows:
                    first, stop = rows = fit["rows"]
                    if stretch is None or first < held.start or stop > held.stop:
                        held, stretch = self._stretch(first, stop, end)
                    span = Span(stretch, first - held.start, stop - held.start)
                yield span

    def _stretch(self, first: int, stop: int, end: int) -> tuple[range, Table]:
        """Rows from `first` to `stop` at least, and their table. Those past `end` are of no use."""
        stored = self._stored = self._stored or StoredTable(self._read)
        most = _CELLS_AT_ONCE // stored.width
        if stored.length <= most:
            self._small = self._small or stored.rows(0, stored.length)
            return range(stored.length), self._small
        stop = max(stop, min(first + most, end))
        return range(first, stop), stored.rows(first, stop).part(0, stop - first)
