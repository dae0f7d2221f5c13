"""From the rows of all fits to the outcome of a batch or a study."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from service.schemas.campaigns import BatchSummary, StudyRequest, StudySummary
from service.schemas.common import Notice
from service.schemas.model import Model
from workers.campaigns.rows import Row, replication_seed
from workers.execution import handler
from workers.handlers.common import Columns, Outcome, with_blanks

_SUFFIXES = ("", "_std_error", "_lower", "_upper")
_ABSENT = (None,) * len(_SUFFIXES)


def batch_outcome(fits: Sequence[Mapping[str, Any]], rows: Sequence[Row]) -> Outcome:
    labels = {name: [fit[name] for fit in fits] for name in ("group", "start", "end")}
    groups = len(set(labels["group"]))
    return Outcome(
        parameters=None,
        summary=BatchSummary(fits=len(rows), failed=_failures(rows), groups=groups),
        tables={"fits": labels | _columns(rows)},
        warnings=list(_warnings(rows, "fits")),
        settings=_shared_settings(rows),
    )


def study_outcome(model: Model, request: StudyRequest, seed: int, rows: Sequence[Row]) -> Outcome:
    numbers = range(1, len(rows) + 1)
    labels = {"replication": list(numbers), "seed": [replication_seed(seed, n) for n in numbers]}
    recovery = _recovery(rows, handler(model).true_values(request.simulate, request.calibrate))
    coverage = recovery["coverage"].compressed()
    return Outcome(
        parameters=None,
        summary=StudySummary(
            replications=len(rows),
            failed=_failures(rows),
            lowest_coverage=coverage.min() if coverage.size else None,
        ),
        tables={"recovery": recovery, "replications": labels | _columns(rows)},
        warnings=list(_warnings(rows, "replications")),
        settings=_shared_settings(rows),
    )


def _columns(rows: Sequence[Row]) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {
        "status": ["failed" if "error" in row else "succeeded" for row in rows],
        "error": [row.get("error") for row in rows],
    }
    for name in _names(rows, "estimates"):
        parts = zip(*_estimates(rows, name), strict=True)
        columns |= {
            name + suffix: list(cells) for suffix, cells in zip(_SUFFIXES, parts, strict=True)
        }
    for name in _names(rows, "figures"):
        columns.setdefault(name, [row.get("figures", {}).get(name) for row in rows])
    columns["warnings"] = [" ".join(row.get("warnings", ())) or None for row in rows]
    return columns


def _recovery(rows: Sequence[Row], truth: Mapping[str, float]) -> Columns:
    """Coverage is among the fits that gave an interval, which `intervals` counts."""
    names = _names(rows, "estimates")
    cells = np.array([_estimates(rows, name) for name in names], float).reshape(-1, len(rows), 4)
    value, std_error, lower, upper = np.ma.masked_invalid(cells).transpose(2, 0, 1)
    true = np.ma.masked_invalid([[truth.get(name, np.nan)] for name in names]).reshape(-1, 1)
    covered = np.minimum(true - lower, upper - true) >= 0
    figures = {
        "true": true[:, 0],
        "mean": value.mean(axis=1),
        "bias": (value - true).mean(axis=1),
        "std": value.std(axis=1, ddof=1),
        "rmse": ((value - true) ** 2).mean(axis=1) ** 0.5,
        "mean_std_error": std_error.mean(axis=1),
        "coverage": covered.mean(axis=1),
    }
    return {
        "name": names,
        **{name: with_blanks(np.ma.filled(cells, np.nan)) for name, cells in figures.items()},
        "fits": value.count(axis=1),
        "intervals": (upper - lower).count(axis=1),
    }


def _names(rows: Sequence[Row], part: str) -> list[str]:
    return list({name: None for row in rows for name in row.get(part, ())})


def _estimates(rows: Sequence[Row], name: str) -> list[Sequence[float | None]]:
    return [row.get("estimates", {}).get(name, _ABSENT) for row in rows]


def _failures(rows: Sequence[Row]) -> int:
    return sum("error" in row for row in rows)


def _warnings(rows: Sequence[Row], table: str) -> Iterator[Notice]:
    if failed := _failures(rows):
        first = next(row["error"] for row in rows if "error" in row)
        yield Notice(
            code="failed_fits",
            message=f"{failed:,} of {len(rows):,} fits failed, and table {table} gives each "
            f"reason. The first: {first}",
        )
    for code, count in Counter(code for row in rows for code in row.get("warnings", ())).items():
        first = next(row["warnings"][code] for row in rows if code in row.get("warnings", ()))
        yield Notice(code=code, message=f"In {count:,} of {len(rows):,} fits. The first: {first}")


def _shared_settings(rows: Sequence[Row]) -> dict[str, Any]:
    """The choices, such as roles, units and clock, that were made alike for every fit."""
    first, *others = [row["settings"] for row in rows if "settings" in row] or [{}]
    return {
        name: value
        for name, value in first.items()
        if all(other.get(name) == value for other in others)
    }
