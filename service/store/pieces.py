"""How the many fits of one job are cut into pieces, and stored so that each reads its own."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypedDict

import orjson

from service.runtime.settings import Settings
from service.schemas.notices import Notice
from service.schemas.problems import limit_exceeded
from service.tables.core.table import Table

# Fits are stored in blocks of this many.
BLOCK = 64
# So many of the quickest fits take a fifth of a second, beside which a piece's own cost is small.
LARGEST_PIECE = 16 * BLOCK
# A small job is cut finer, since its fits may be slow ones.
_FEWEST_PIECES = 16


class PlannedFit(TypedDict, total=False):
    """A group's window, or a study's replication. With an `error`, it cannot run."""

    group: str | None
    # The first and the stop of the group's rows in the job's table.
    rows: Sequence[int]
    # In format 1, the number of a table of the group's own.
    slice: int | None
    # An ISO date, or years.
    start: str | float | None
    end: str | float | None
    replication: int
    error: str
    error_code: str
    # In a batch: whether it is its group's last, whether it starts where the group's named fit
    # did, and why its data is not new.
    last: bool
    from_fit: bool
    stale: str
    # In a backtest: the group's name if it is one firm, whether the horizon has ended, and the
    # next origin if the outcomes are known up to it.
    name: str | None
    ended: bool
    next: str | float | None


class FitRow(TypedDict, total=False):
    """What one fit gave, or only its `error`."""

    # By name: the value, its standard error, and the ends of its interval.
    estimates: dict[str, list[float | None]]
    figures: dict[str, float | str | bool | None]
    # The message for each code.
    warnings: dict[str, str]
    settings: Mapping[str, Any]
    error: str
    error_code: str
    # For a group's last calibration, what it brings to a batch of evaluations. It is written as a
    # JSON object, so that the task that gathers all rows need not read it.
    brings: str
    # In a backtest: columns with a cell for each name, and for the count.
    forecast: dict[str, Any]


@dataclass(frozen=True)
class Plan:
    """What each fit is, and the table whose rows the fits name."""

    fits: Sequence[PlannedFit]
    table: Table | None = None
    warnings: Sequence[Notice] = ()

    @property
    def pieces(self) -> list[str]:
        total, size = len(self.fits), LARGEST_PIECE
        while size > 1 and total < size * _FEWEST_PIECES:
            size //= 2
        names, first = [], 0
        while first < total:
            # The last ones are smaller, so that the workers end together.
            if size > BLOCK and total - first < 3 * size:
                size //= 2
            names.append(piece_name(range(first, min(first + size, total))))
            first += size
        return names

    @cached_property
    def fields(self) -> dict[str, bytes]:
        """The plan as fields of the job's `work`."""
        starts = range(0, len(self.fits), BLOCK)
        return {block_field(k): orjson.dumps(self.fits[k : k + BLOCK]) for k in starts}


def without_repeats(rows: Iterable[FitRow]) -> Iterator[Mapping[str, Any]]:
    """The rows to store. Settings that are the same as the last ones are null."""
    last = None
    for row in rows:
        settings = row.get("settings")
        yield {**row, "settings": None} if settings and settings == last else row
        last = settings or last


def with_repeats(rows: list[Any]) -> list[FitRow]:
    """Restores such rows, in place."""
    last = None
    for row in rows:
        if "settings" in row:
            row["settings"] = last if row["settings"] is None else row["settings"]
            last = row["settings"] or last
    return rows


def check_fits(count: int, settings: Settings) -> None:
    if count > settings.max_fits:
        raise limit_exceeded("fits", count, "max_fits", settings.max_fits)


def piece_name(fits: range) -> str:
    return f"{fits.start}-{fits.stop}"


def block_field(fit: int) -> str:
    return f"block:{fit // BLOCK}"


def slice_field(index: int) -> str:
    return f"slice:{index}"


def attached_field(name: str) -> str:
    return f"attached:{name}"
