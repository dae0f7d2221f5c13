"""Reads a book from a table, with a row for each position."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from service.models.shared.books.book import Book
from service.models.shared.books.cells import Cells
from service.models.shared.books.roles import COMMON_ROLES
from service.models.shared.positions import MAX_AMOUNT, MAX_MATURITY, MAX_MULTIPLIER, MAX_SPREAD
from service.schemas.data import Data, Role
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.tables.core.table import Table, listing, quote
from service.tables.meaning.roles import words

_AMORTISATIONS = {"bullet": 0, "linear": 1, "straight line": 1, "straight-line": 1}
_STAGES = {f"{prefix}{n}": n for n in (1, 2, 3) for prefix in ("", "stage ", "stage", "s")}
_HIGHEST = {"spread": MAX_SPREAD, "intensity_multiplier": MAX_MULTIPLIER}
_KNOWN = {"exposure", "principal", "recovery", "lgd", "maturity", "effective_rate"}
# Two columns that were each rounded to a whole percent still add up to 1 within this.
_ROUNDING = 0.0101


def book_reader(roles: Sequence[Role], source: str = "portfolio") -> Callable[[Any, Table], Book]:
    """The entry of `Model.readers` for the request's field `source`."""
    return lambda request, table: read_book(table, getattr(request, source), roles, source)


def read_book(table: Table, data: Data, roles: Sequence[Role], source: str) -> Book:
    """`roles` holds `exposure`, or else `principal`, and what else the model uses."""
    by_name = {role.name: role for role in (*COMMON_ROLES, *roles)}
    try:
        return _read(Cells.of(table, data, list(by_name.values())), source)
    except ProblemError as error:
        raise renamed(error, source) from None


def renamed(error: ProblemError, source: str) -> ProblemError:
    """A refusal that speaks of `data`, as one of the request's field `source`."""
    return ProblemError(error.problem.code, f"{source}: {_rename(error.problem.detail, source)}")


def _rename(message: str, source: str) -> str:
    return re.sub(r"\bdata\.(?=roles|units|where|start|end|periods)", f"{source}.", message)


def _read(cells: Cells, source: str) -> Book:
    _require_one_date(cells)
    amount = "principal" if "principal" in cells.roles else "exposure"
    exposure = cells.numbers(amount, 0, MAX_AMOUNT)
    cells.require(amount, ~np.isnan(exposure), "be given")
    for role in cells.roles.values():
        if role.required and role.kind == "text":
            cells.require(role.name, ~cells.blanks(role.name), "be given")
    others = [n for n, role in cells.roles.items() if role.kind == "number" and n not in _KNOWN]
    terms: dict[str, Any] = {
        "recovery": _recovery(cells),
        "maturity": _maturity(cells),
        "effective_rate": np.nan_to_num(cells.numbers("effective_rate", -0.5, 1)),
        "amortises": cells.choice("amortisation", _AMORTISATIONS, 0, "be bullet or linear") == 1,
        "stage": cells.choice("stage", _STAGES, 1, "be 1, 2 or 3"),
        "numbers": {n: cells.numbers(n, 0, _HIGHEST.get(n, MAX_AMOUNT)) for n in others},
    }
    _note_defaults(cells)
    ids = cells.headers.get("position")
    return Book(
        source=source,
        rows=cells.table.rows,
        names=cells.text("name"),
        exposure=exposure,
        ratings=cells.text("rating"),
        segments=cells.text("segment"),
        ids=cells.table.columns[ids].text() if ids else None,
        warnings=[
            Notice(code=w.code, message=f"{source}: {_rename(w.message, source)}")
            for w in cells.warnings
        ],
        settings={"roles": dict(cells.headers), "units": cells.units},
        **terms,
    )


def _require_one_date(cells: Cells) -> None:
    """A file of several months' books would count each loan several times."""
    if len(dates := cells.text("reporting_date").labels) > 1:
        header = cells.headers["reporting_date"]
        raise ProblemError(
            "invalid_value",
            f"The column {quote(header)} holds {listing(dates)}, but a book has one date. Choose "
            f"it with data.where.{header}, or set data.roles.reporting_date to null.",
        )


def _recovery(cells: Cells) -> np.ndarray:
    recovery, lost = cells.numbers("recovery", 0, 1), cells.numbers("lgd", 0, 1)
    cells.require("lgd", ~(np.abs(recovery + lost - 1) > _ROUNDING), "be 1 less the recovery")
    recovery = np.where(np.isnan(recovery), 1 - lost, recovery)
    if missing := np.count_nonzero(np.isnan(recovery)):
        message = (
            f"No recovery or LGD was found for {missing:,} of the {len(recovery):,} positions. A "
            "recovery of 0 was assumed, so all of their exposure is lost at default. Add a column "
            "recovery or LGD, or name it with data.roles.recovery or data.roles.lgd."
        )
        cells.warnings.append(Notice(code="recovery_assumed", message=message))
    return np.nan_to_num(recovery)


def _maturity(cells: Cells) -> np.ndarray:
    header = cells.headers.get("maturity", "")
    if not header or cells.table.columns[header].kind != "date":
        per_year = 12 if "months" in words(header).split() else 1
        return cells.numbers("maturity", 0, per_year * MAX_MATURITY) / per_year
    if "reporting_date" not in cells.headers:
        raise ProblemError(
            "missing_column",
            f"The column {quote(header)} holds dates. Add a column reporting_date to count them "
            "from, or give the maturity as the years left.",
        )
    column = cells.table.columns[header]
    today = cells.table.columns[cells.headers["reporting_date"]].dates()
    cells.require("reporting_date", ~np.isnat(today), "be a date")
    cells.require("maturity", ~column.unreadable(column.dates()), "be a date")
    years = (column.dates() - today) / np.timedelta64(1, "D") / 365.25
    rule = f"lie within {MAX_MATURITY} years after the reporting date"
    cells.require("maturity", ~((years < 0) | (years > MAX_MATURITY)), rule)
    return years


def _note_defaults(cells: Cells) -> None:
    for role, default in (("effective_rate", "0"), ("amortisation", "bullet"), ("stage", "1")):
        if (header := cells.headers.get(role)) and (blanks := cells.blanks(role).sum()):
            message = f"The column {quote(header)} has {blanks:,} blanks, taken as {default}."
            cells.warnings.append(Notice(code="terms_assumed", message=message))
