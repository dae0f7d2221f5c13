"""All origins' forecasts of one kind, as columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from service.models.operations.months import add_years, from_cell, up_to
from service.store.pieces import FitRow, PlannedFit
from workers.handlers.common.outcome import Columns, with_blanks

# A later period that starts within five days of this one's end hardly overlaps it.
_NO_OVERLAP_YEARS = 0.0137
_TEXTS = ("group", "name", "grade")


@dataclass(frozen=True)
class Records:
    """A row for each origin and name, oldest origin first. Numbers have NaN for a blank."""

    columns: dict[str, np.ndarray]
    # [row]: whether its horizon has ended.
    ended: np.ndarray
    horizon: float

    def __getitem__(self, name: str) -> np.ndarray:
        return self.columns[name]

    def __len__(self) -> int:
        return len(self.ended)

    def take(self, rows: np.ndarray) -> "Records":
        columns = {name: cells[rows] for name, cells in self.columns.items()}
        return Records(columns, self.ended[rows], self.horizon)

    @cached_property
    def scored(self) -> "Records":
        """The rows that have an outcome, a forecast and, if there is one, a baseline."""
        needed = [
            self[name] for name in ("observed", "forecast", "baseline") if name in self.columns
        ]
        return self.take(np.logical_and.reduce(np.isfinite(needed)))

    @property
    def obligors(self) -> np.ndarray:
        return self.columns.get("obligors", np.ones(len(self)))

    @cached_property
    def origins(self) -> tuple[np.ndarray, np.ndarray]:
        """The distinct origins, and each row's place among them."""
        return np.unique(self["origin"], return_inverse=True)

    @cached_property
    def names(self) -> np.ndarray:
        """[row]: a number for its name, within its group."""
        labels = (self.columns.get(name, [None] * len(self)) for name in ("group", "name"))
        numbers: dict[Any, int] = {}
        keys = zip(*labels, strict=True)
        return np.array([numbers.setdefault(key, len(numbers)) for key in keys], int)

    @cached_property
    def overlap(self) -> int:
        """The most origins that lie within one horizon, and so share outcomes."""
        origins = self.origins[0]
        short = self.horizon - min(_NO_OVERLAP_YEARS, self.horizon / 4)
        ends = [add_years(origin, short) for origin in origins]
        spans = [np.count_nonzero(up_to(origins[k:], end)) for k, end in enumerate(ends)]
        return int(max(spans, default=1))

    def table(self) -> Columns:
        columns = self.columns | {"horizon": np.full(len(self), self.horizon)}
        return {
            name: with_blanks(cells) if cells.dtype.kind == "f" else cells
            for name, cells in columns.items()
        }


def collect(
    kind: str, fits: Sequence[PlannedFit], rows: Sequence[FitRow], horizon: float
) -> Records | None:
    """The forecasts of `values`, `probabilities` or a `count`, if the model gave that kind."""
    pairs = [(fit, row.get("forecast", {}).get(kind)) for fit, row in zip(fits, rows, strict=True)]
    given = [(fit, part) for fit, part in pairs if part]
    if not given:
        return None
    sizes = [len(part["forecast"]) for _, part in given]
    columns = {"origin": np.repeat([from_cell(fit["end"]) for fit, _ in given], sizes)}
    if any(fit["group"] and part.get("name") != [fit["group"]] for fit, part in given):
        columns["group"] = np.repeat(np.array([fit["group"] for fit, _ in given], object), sizes)
    for name in dict.fromkeys(name for _, part in given for name in part):
        own = (part.get(name) or [None] * len(part["forecast"]) for _, part in given)
        cells = list(chain.from_iterable(own))
        text = name in _TEXTS or any(isinstance(cell, str) for cell in cells)
        columns[name] = np.array(cells, object if text else float)
    ended = np.repeat([fit["ended"] for fit, _ in given], sizes)
    return Records(columns, ended, horizon).take(np.argsort(columns["origin"], kind="stable"))
