"""What a data row of a grid looks like, against which titles, headers and footers stand out."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median_low

from service.tables.core.columns import ColumnKind
from service.tables.files.cells.shapes import Shape, commonest_kind, shape


@dataclass(frozen=True)
class RowFit:
    """How one row compares with the profile."""

    filled: int
    # Its cells that are the number or date that their column holds, and those that are not.
    matches: int
    mismatches: int
    # Whether its cell in the profile's key column is a match, or nearly one.
    keyed: bool


@dataclass(frozen=True)
class Profile:
    """The kinds of some of a grid's columns. None marks a column that the data does not use."""

    kinds: list[ColumnKind | None]
    # The first column of dates or else of numbers, which every data row is expected to fill.
    key: int | None

    @property
    def width(self) -> int:
        return sum(kind is not None for kind in self.kinds)

    def fit(self, row: Sequence[str]) -> RowFit:
        """Compares a row of the same columns."""
        shapes = [shape(cell) for cell in row]
        typed = [(kind, seen) for kind, seen in zip(self.kinds, shapes, strict=True) if kind]
        typed = [(kind, seen) for kind, seen in typed if kind != "text"]
        matches = sum(kind == seen for kind, seen in typed)
        return RowFit(
            filled=sum(map(bool, row)),
            matches=matches,
            mismatches=sum(seen not in ("blank", "missing") for _, seen in typed) - matches,
            keyed=self.key is not None
            and (shapes[self.key] == self.kinds[self.key] or _is_mistyped(row[self.key])),
        )

    def usual_filled(self, fits: Sequence[RowFit]) -> int:
        """How many cells the middle one of these rows' data rows fills."""
        return median_low([fit.filled for fit in fits if fit.keyed] or [self.width])


def profile_of(rows: Sequence[Sequence[str]]) -> Profile:
    """The profile of a sample of rows, which may include titles and footers."""
    shapes = [[shape(cell) for cell in row] for row in rows]
    values = [sum(seen in ("number", "date", "missing") for seen in row) for row in shapes]
    filled = [sum(seen != "blank" for seen in row) for row in shapes]
    # Rows with a value and as many cells as most such rows have are data, or near enough.
    sizes = [size for size, count in zip(filled, values, strict=True) if count]
    if not sizes:
        used = [any(row[index] for row in rows) for index in range(len(rows[0]))]
        return Profile(["text" if is_used else None for is_used in used], None)
    usual = sorted(sizes)[len(sizes) // 2]
    data = [
        row
        for row, size, count in zip(shapes, filled, values, strict=True)
        if count and size >= usual
    ]
    # Titles can outnumber a short table's rows, but they come first.
    columns = zip(*data[len(data) // 2 :], strict=True)
    kinds = [_kind(late, [row[index] for row in data]) for index, late in enumerate(columns)]
    numbers = [i for i, kind in enumerate(kinds) if kind == "number"]
    numbers.sort(key=lambda index: 2 * sum(row[index] == "number" for row in data) < len(data))
    dates = [index for index, kind in enumerate(kinds) if kind == "date"]
    dates.sort(key=lambda index: 2 * sum(row[index] == "date" for row in data) < len(data))
    return Profile(kinds, next(iter(dates + numbers), None))


def _is_mistyped(cell: str) -> bool:
    digits, letters = sum(map(str.isdigit, cell[:80])), sum(map(str.isalpha, cell[:80]))
    return digits > 2 * letters and shape(cell) == "text"


def _kind(late: Sequence[Shape], every: Sequence[Shape]) -> ColumnKind | None:
    if all(seen == "blank" for seen in every):
        return None
    kinds = {
        commonest_kind(seen) for seen in (late, every) if {"number", "date", "text"} & set(seen)
    }
    if not kinds:
        return "number"
    return "date" if "date" in kinds else "number" if "number" in kinds else "text"
