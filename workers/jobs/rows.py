"""One fit of a batch or a study, as a row that depends on nothing but the request and its place."""

import logging
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal

from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.store.pieces import FitRow
from workers.handlers.common.outcome import Outcome
from workers.jobs.results import estimate_rows, fit_warnings

_SUFFIXES = ("", "_std_error", "_lower", "_upper")
_ABSENT = (None,) * len(_SUFFIXES)

logger = logging.getLogger(__name__)


def fit_row(calibrate: Callable[[], Outcome]) -> FitRow:
    try:
        outcome = calibrate()
    except ProblemError as error:
        return {"error": error.problem.detail}
    except (ArithmeticError, ValueError, LookupError, RuntimeError):
        logger.exception("A fit failed unexpectedly")
        return {"error": "The fit met a fault in the service. The worker's log has the details."}
    estimates = estimate_rows(outcome)
    notices = [*outcome.warnings, *fit_warnings(outcome, estimates)]
    fit = outcome.fit.model_dump(exclude={"method"}) if outcome.fit else {}
    return {
        "estimates": {
            row["name"]: [row[part] for part in ("value", "std_error", "lower", "upper")]
            for row in estimates
        },
        "figures": outcome.summary.model_dump(exclude_none=True) | fit,
        "warnings": {notice.code: notice.message for notice in notices},
        "settings": outcome.settings,
    }


def row_columns(rows: Sequence[FitRow]) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {
        "status": ["failed" if "error" in row else "succeeded" for row in rows],
        "error": [row.get("error") for row in rows],
    }
    for name in names_in(rows, "estimates"):
        parts = zip(*estimates_of(rows, name), strict=True)
        columns |= {
            name + suffix: list(cells) for suffix, cells in zip(_SUFFIXES, parts, strict=True)
        }
    for name in names_in(rows, "figures"):
        columns.setdefault(name, [row.get("figures", {}).get(name) for row in rows])
    columns["warnings"] = [" ".join(row.get("warnings", ())) or None for row in rows]
    return columns


def names_in(rows: Sequence[FitRow], part: Literal["estimates", "figures"]) -> list[str]:
    return list({name: None for row in rows for name in row.get(part, ())})


def estimates_of(rows: Sequence[FitRow], name: str) -> list[Sequence[float | None]]:
    return [row.get("estimates", {}).get(name, _ABSENT) for row in rows]


def failures(rows: Sequence[FitRow]) -> int:
    return sum("error" in row for row in rows)


def row_warnings(rows: Sequence[FitRow], table: str) -> Iterator[Notice]:
    if failed := failures(rows):
        first = next(row["error"] for row in rows if "error" in row)
        yield Notice(
            code="failed_fits",
            message=f"{failed:,} of {len(rows):,} fits failed, and table {table} gives each "
            f"reason. The first: {first}",
        )
    for code, count in Counter(code for row in rows for code in row.get("warnings", ())).items():
        first = next(row["warnings"][code] for row in rows if code in row.get("warnings", ()))
        yield Notice(code=code, message=f"In {count:,} of {len(rows):,} fits. The first: {first}")


def shared_settings(rows: Sequence[FitRow]) -> dict[str, Any]:
    """The choices, such as roles, units and clock, that were made alike for every fit."""
    first, *others = [row["settings"] for row in rows if "settings" in row] or [{}]
    return {
        name: value
        for name, value in first.items()
        if all(other.get(name) == value for other in others)
    }
