"""The rows of each fit in a piece, read from the store a stretch at a time."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache

from service.store.pieces import PlannedFit
from service.tables.core.spans import Span
from service.tables.core.storage import ReadSpans, StoredTable
from service.tables.core.table import Table

# A piece of slow fits stops early, so it reads little that it may not reach.
_CELLS_AT_ONCE = 2**20


def spans_for(
    fits: Sequence[PlannedFit], spans: ReadSpans, whole: Callable[[int | None], Table | None]
) -> Iterator[Span | None]:
    """`spans` reads the job's table. `whole` gives all of it, or a slice of format 1."""
    stored = cache(lambda: StoredTable(spans))
    end = max((fit["rows"][1] for fit in fits if "rows" in fit), default=0)

    @lru_cache(maxsize=1)
    def entire(index: int | None) -> Span | None:
        return None if (table := whole(index)) is None else Span.of(table)

    @lru_cache(maxsize=1)
    def stretch(first: int, stop: int) -> Table:
        return stored().rows(first, stop).part(0, stop - first)

    # The group's span is kept, since its windows share what is worked out from it.
    held, rows, span = range(0), None, None
    for fit in fits:
        if "error" in fit:
            yield None
        elif "rows" not in fit:
            yield entire(fit.get("slice"))
        else:
            if fit["rows"] != rows:
                first, stop = rows = fit["rows"]
                if first < held.start or stop > held.stop:
                    reach = min(first + _CELLS_AT_ONCE // stored().width, end)
                    held = range(first, max(stop, reach))
                span = Span(stretch(held.start, held.stop), first - held.start, stop - held.start)
            yield span
