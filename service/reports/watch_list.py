"""What a batch's report opens with: its riskiest groups, and those that moved most."""

from dataclasses import dataclass
from typing import Any

from service.models.operations.headline import lead_names
from service.models.operations.months import add_months, from_cell
from service.reports.figures import Figure, describe
from service.reports.formats import shown
from service.schemas.results import Summary, TableColumns
from service.tables.core.table import listing

_RISKIEST = 10
_MOVERS = 5
_DRAWN_FITS = 24
# A group whose last fit is older than the latest by more than this is no longer watched.
_CURRENT_MONTHS = 3
_WIDTH, _HEIGHT = 120, 24

Row = dict[str, Any]


@dataclass(frozen=True)
class Entry:
    """One group's line, as text. Its small chart is a line through `points`, and a last dot."""

    name: str
    # Given only if the group's data ends before the others'.
    end: str
    value: str
    interval: str
    previous: str
    change: str
    severity: str | None
    points: str
    dot: tuple[float, float]


@dataclass(frozen=True)
class WatchList:
    figure: Figure
    riskiest: list[Entry]
    movers: list[Entry]
    # What the small charts show, and which groups are left out.
    notes: list[str]
    # Whether any group has an earlier fit to compare with.
    compares: bool


def watch_list(summary: type[Summary], result: dict[str, Any]) -> WatchList | None:
    """From table `latest`, or for a result without it, from table `fits`."""
    tables = result["tables"]
    table = tables.get("latest") or tables.get("fits") or {}
    leads = (name for name in lead_names(summary) if name in table)
    name: str = result["summary"].get("headline") or next(leads, "")
    if name not in table:
        return None
    histories = _histories(tables.get("fits") or table, name)
    lasts = _latest(table, name, histories)
    valued = [row for row in lasts if row[name] is not None]
    if not valued:
        return None
    newest = max(row["end"] for row in valued)
    oldest = add_months(from_cell(newest), -_CURRENT_MONTHS)
    current = [row for row in valued if from_cell(row["end"]) >= oldest]
    riskiest = sorted(current, key=lambda row: -row[name])[:_RISKIEST]
    moved = [row for row in current if row["change"] and len(current) > 1]
    movers = sorted(moved, key=lambda row: -abs(row["change"]))[:_MOVERS]
    figure = describe(summary, name)
    sketch = _Sketch(figure, [*riskiest, *movers], histories)
    notes = [sketch.caption]
    if ended := [row for row in valued if from_cell(row["end"]) < oldest]:
        names = listing((f"{_name(row)} ({shown(row['end'])})" for row in ended), str)
        notes.append(f"Left out, since their data ends earlier: {names}.")
    if blank := [_name(row) for row in lasts if row[name] is None]:
        notes.append(f"Left out, since their last fit gave no figure: {listing(blank, str)}.")
    first, second = (
        [_entry(row, newest, figure, sketch) for row in rows] for rows in (riskiest, movers)
    )
    return WatchList(figure, first, second, notes, any(r["previous"] is not None for r in current))


def _histories(fits: TableColumns, name: str) -> dict[Any, list[float]]:
    histories: dict[Any, list[Any]] = {}
    for group, value in zip(fits["group"], fits[name], strict=True):
        if value is not None:
            histories.setdefault(group, []).append(value)
    return histories


def _latest(table: TableColumns, name: str, histories: dict[Any, list[float]]) -> list[Row]:
    places = {group: place for place, group in enumerate(table["group"])}
    rows: list[Row] = [{h: cells[k] for h, cells in table.items()} for k in places.values()]
    for row in rows:
        if "change" not in row:
            known = row[name] is not None and len(histories[row["group"]]) > 1
            row["previous"] = histories[row["group"]][-2] if known else None
            row["change"] = row[name] - row["previous"] if known else None
    return rows


def _name(row: Row) -> str:
    return row["group"] or "All the data"


def _ends(row: Row, name: str) -> list[float]:
    ends: list[Any] = [row.get(f"{name}_lower"), row.get(f"{name}_upper")]
    return [] if None in ends else ends


def _entry(row: Row, newest: Any, figure: Figure, sketch: "_Sketch") -> Entry:
    return Entry(
        _name(row),
        "" if row["end"] == newest else shown(row["end"]),
        figure.shown(row[figure.name], 3),
        " to ".join(figure.shown(end, 3) for end in _ends(row, figure.name)),
        figure.shown(row["previous"], 3),
        _move(row["change"], figure),
        row.get("severity"),
        *sketch.draw(row),
    )


def _move(change: float | None, figure: Figure) -> str:
    if not change:
        return shown(change)
    size = shown(abs(change), figure.display, 3).replace("%", " points")
    return f"{'▲' if change > 0 else '▼'} {size}"


class _Sketch:
    """Small charts on one scale: of each group's last fits, or with one fit, of its interval."""

    def __init__(self, figure: Figure, rows: list[Row], histories: dict[Any, list[float]]) -> None:
        self._name = figure.name
        self._paths = {row["group"]: histories[row["group"]][-_DRAWN_FITS:] for row in rows}
        self._fits = max(map(len, self._paths.values()))
        values = [value for path in self._paths.values() for value in path]
        if self._fits == 1:
            values += [end for row in rows for end in _ends(row, figure.name)]
        self._low, self._high = min(values), max(values)
        what = f"the last {self._fits} fits" if self._fits > 1 else "the figure in its interval"
        ends = " to ".join(shown(end, figure.display, 2) for end in (self._low, self._high))
        self.caption = f"The small charts show {what}, on one scale from {ends}."

    def draw(self, row: Row) -> tuple[str, tuple[float, float]]:
        if self._fits == 1:
            values = [*_ends(row, self._name), row[self._name]]
            points = [(_WIDTH * self._share(value), _HEIGHT / 2) for value in values]
        else:
            path = self._paths[row["group"]]
            points = [
                (_WIDTH * place / (self._fits - 1), _HEIGHT * (1 - self._share(value)))
                for place, value in enumerate(path, self._fits - len(path))
            ]
        points = [(round(x, 1), round(y, 1)) for x, y in points]
        return " ".join(f"{x},{y}" for x, y in points), points[-1]

    def _share(self, value: float) -> float:
        reach = self._high - self._low
        return (value - self._low) / reach if reach else 0.5
