"""A backtest's `outcomes`: which names defaulted, and when."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from service.models.shared.inputs import Inputs
from service.schemas.backtests import BacktestRequest
from service.schemas.data import NAME, Role
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK
from service.tables.core.table import Table, fold, listing, quote
from service.tables.meaning.roles import find_roles

ROLES = (
    replace(NAME, required=True),
    Role(
        "default_date",
        "date",
        "When the name defaulted; in years if the data has `time`. Blank if it did not.",
        synonyms=("date_of_default", "failure_date", "default_time"),
    ),
)


@dataclass(frozen=True, kw_only=True)
class Outcomes(Inputs):
    """Each defaulted name's spelling and first default, by its `name_key`."""

    names: dict[str, str]
    defaults: dict[str, Any]

    def of(self, name: str | None) -> Any:
        """When the name defaulted, or None."""
        return self.defaults.get(name_key(name or ""))

    def named(self, keys: Iterable[str]) -> str:
        return listing(self.names[key] for key in keys)


def name_key(name: str) -> str:
    """Names match in any letter case, and ids with or without their leading zeros."""
    return name.lstrip("0") or "0" if name.isdigit() else fold(name)


def read_outcomes(request: BacktestRequest, table: Table) -> Outcomes:
    assert request.outcomes is not None
    if request.outcomes.start is not None:
        raise ProblemError(
            "invalid_request",
            "outcomes.start does not apply: an earlier default must still end its firm's origins.",
        )
    try:
        # No column is taken as a date of the row, which a table of outcomes does not have.
        headers = find_roles(table, ROLES, {"date": None, "time": None} | request.outcomes.roles)
    except ProblemError as error:
        detail = error.problem.detail.replace("data.roles", "outcomes.roles")
        raise ProblemError(error.problem.code, f"In outcomes: {detail}") from None
    names, moments = table.text(headers["name"]), _moments(table, headers["default_date"])
    rows = np.flatnonzero(~np.isnan(moments))
    if (nameless := rows[names.codes[rows] == BLANK]).size:
        place = table.place(nameless[0], headers["name"])
        raise ProblemError("missing_value", f"In outcomes, {place} has a default and no name.")
    spellings: dict[str, str] = {}
    defaults: dict[str, Any] = {}
    repeated: dict[str, None] = {}
    for row in rows[np.argsort(moments[rows], kind="stable")]:
        key = name_key(names[row])
        spellings.setdefault(key, names[row])
        if defaults.setdefault(key, moments[row]) != moments[row]:
            repeated[names[row]] = None
    message = f"In outcomes, only the first default counts for {listing(repeated)}."
    return Outcomes(
        names=spellings,
        defaults=defaults,
        warnings=[Notice(code="repeated_outcomes", message=message)] if repeated else [],
        settings={"roles": headers},
    )


def _moments(table: Table, header: str) -> np.ndarray:
    """Dates, if the column holds any, and else years."""
    column = table.columns[header]
    moments = column.dates()
    if np.isnan(moments).all():
        moments = column.numbers()
    if (unreadable := column.unreadable(moments)).any():
        row = int(unreadable.argmax())
        raise ProblemError(
            "unreadable_cell",
            f"In outcomes, the column {quote(header)} holds {quote(column.cell(row))} in "
            f"{table.place(row, header)}. Write a date as 2008-12-31.",
        )
    return moments
