"""One fit of many, as a row that depends on nothing but the request and its place."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain
from operator import itemgetter
from typing import Any, Literal, get_args

from service.schemas.notices import Notice, Severity, severity_of
from service.store.pieces import FitRow, PlannedFit
from workers.handlers.common.outcome import Outcome
from workers.jobs.results import (
    distinct,
    estimate_rows,
    fit_warnings,
    has_undefined,
    undefined_values,
)

LABELS = ("group", "start", "end")
ESTIMATE_PARTS = ("value", "std_error", "lower", "upper")
_parts_of = itemgetter(*ESTIMATE_PARTS)
_SUFFIXES = ("", "_std_error", "_lower", "_upper")
_ABSENT = (None,) * len(_SUFFIXES)


def fit_row(outcome: Outcome) -> FitRow:
    estimates = estimate_rows(outcome)
    figures = {name: value for name, value in vars(outcome.summary).items() if value is not None}
    if outcome.fit:
        figures |= vars(outcome.fit)
        del figures["method"]
    messages: dict[str, list[str]] = {}
    notices = [*outcome.warnings, *fit_warnings(outcome, estimates)]
    if has_undefined(figures.values()):
        notices += undefined_values(figures)
    for notice in distinct(notices):
        messages.setdefault(notice.code, []).append(notice.message)
    return {
        "estimates": {row["name"]: list(_parts_of(row)) for row in estimates},
        "figures": figures,
        "warnings": {code: " ".join(own) for code, own in messages.items()},
        "settings": outcome.settings,
    }


def fit_labels(fits: Sequence[PlannedFit]) -> dict[str, list[Any]]:
    return {name: [fit.get(name) for fit in fits] for name in LABELS}


def last_date(fits: Sequence[PlannedFit], rows: Sequence[FitRow]) -> str | None:
    """The latest end of a fit that succeeded, if the data has dates."""
    ends = (fit["end"] for fit, row in zip(fits, rows, strict=True) if "error" not in row)
    return max((end for end in ends if isinstance(end, str)), default=None)


def row_columns(rows: Sequence[FitRow], estimates: Sequence[str]) -> dict[str, list[Any]]:
    """The rows as a table, with four columns for each of the `estimates`."""
    columns: dict[str, list[Any]] = {
        "status": ["failed" if "error" in row else "succeeded" for row in rows],
        "error": [row.get("error") for row in rows],
    }
    for name in estimates:
        parts = zip(*estimates_of(rows, name), strict=True)
        columns |= {
            name + suffix: list(cells) for suffix, cells in zip(_SUFFIXES, parts, strict=True)
        }
    # A row at a time, since a market's rows are far more than the processor's caches hold.
    names = names_in(rows, "figures")
    figures = [tuple(map(row.get("figures", {}).get, names)) for row in rows]
    for name, cells in zip(names, zip(*figures, strict=True), strict=True):
        columns.setdefault(name, list(cells))
    codes = [" ".join(row.get("warnings", ())) or None for row in rows]
    worst = {own: _worst_severity(own) for own in set(codes) if own}
    return columns | {
        "warnings": codes,
        "severity": [own and worst[own] for own in codes],
        "error_code": [row.get("error_code") for row in rows],
    }


def _worst_severity(codes: str) -> Severity:
    return max(map(severity_of, codes.split()), key=get_args(Severity).index)


def shared_estimates(rows: Sequence[FitRow]) -> list[str]:
    """The estimates that every fit gave. Their columns grow only with the number of rows."""
    own = [row["estimates"] for row in rows if "estimates" in row]
    return [name for name in (own[0] if own else ()) if all(name in other for other in own)]


def names_in(rows: Sequence[FitRow], part: Literal["estimates", "figures"]) -> list[str]:
    unlike = dict.fromkeys(tuple(row.get(part, ())) for row in rows)
    return list(dict.fromkeys(chain.from_iterable(unlike)))


def estimates_of(rows: Sequence[FitRow], name: str) -> list[Sequence[float | None]]:
    return [row.get("estimates", {}).get(name, _ABSENT) for row in rows]


def failures(rows: Sequence[FitRow]) -> int:
    return sum("error" in row for row in rows)


def row_warnings(
    fits: Sequence[PlannedFit], rows: Sequence[FitRow], table: str
) -> Iterator[Notice]:
    """Counts the failures and each code, and quotes the first of each."""

    def first(has: Callable[[FitRow], bool]) -> tuple[str, FitRow]:
        fit, row = next(pair for pair in zip(fits, rows, strict=True) if has(pair[1]))
        labels = [str(label) for label in (fit.get("group"), fit.get("end")) if label is not None]
        return f"The first ({', '.join(labels)})" if labels else "The first", row

    if failed := failures(rows):
        which, row = first(lambda row: "error" in row)
        yield Notice(
            code="failed_fits",
            message=f"{failed:,} of {len(rows):,} fits failed, and table {table} gives each "
            f"reason. {which}: {row['error']}",
        )
    for code, count in Counter(code for row in rows for code in row.get("warnings", ())).items():
        which, row = first(partial(_warns_of, code))
        message = f"In {count:,} of {len(rows):,} fits. {which}: {row['warnings'][code]}"
        yield Notice(code=code, message=message)


def _warns_of(code: str, row: FitRow) -> bool:
    return code in row.get("warnings", ())


def shared_settings(rows: Sequence[FitRow]) -> dict[str, Any]:
    """The choices, such as roles, units and clock, that were made alike for every fit."""
    unlike = {id(own): own for row in rows if (own := row.get("settings")) is not None}
    first, *others = unlike.values() or [{}]
    return {
        name: value
        for name, value in first.items()
        if all(other.get(name) == value for other in others)
    }
