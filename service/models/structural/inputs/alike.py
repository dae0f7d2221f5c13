"""Prepares the many windows of one job, most of which differ only in their equity and debt.

The first window of a kind is read in full. A later one shares its dates, rates and settings, and
takes only its own amounts from the table. If any check of `read` might warn of those amounts, or
refuse them, that window is read in full too. So every warning and refusal has one source.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np

from service.models.shared.debt import debt_rows, debt_shares, moves_in_steps
from service.models.shared.equity import last_moment, staleness
from service.models.shared.firms import MAX_MONEY, DebtOptions
from service.models.shared.leverage import is_never_usual, usual_multiples
from service.models.structural.inputs import StructuralInputs, read
from service.models.structural.inputs.maturity import Request
from service.models.structural.parameters import StructuralCurve
from service.models.structural.requests import StructuralEvaluate
from service.tables.core.table import Table
from service.tables.selection.patterns import Pattern, Patterns, can_be_pattern, plain_amounts
from service.tables.selection.sample import Sample

# All that `read` takes from a request and that can differ within a job, but for curves.
_terms: Callable[[Request], tuple[object, ...]] = attrgetter(
    *("data.start", "data.end", "debt", "rate", "maturity", "applied_maturity", "fixed_maturity"),
    *DebtOptions.model_fields,
)
_LEAST_MONEY = 1 / MAX_MONEY


@dataclass(frozen=True)
class _Reading:
    """The inputs of a window that was read in full, and the headers of its own amounts."""

    inputs: StructuralInputs
    equity: str
    share_price: str | None
    # Each header's share in the debt; none if the request gives it.
    debts: Mapping[str, float]
    # Where the debt is lagged, the positions that it is taken from.
    lagged: np.ndarray | None
    # The usual range of equity over debt, and the moment up to which prices should run.
    multiples: tuple[float, float]
    end: np.datetime64 | float


class Preparer:
    """Gives what `prepare` gives, and remembers the windows that it has read."""

    def __init__(self) -> None:
        self._patterns = Patterns[_Reading]()

    def __call__(self, request: Request, table: Table) -> StructuralInputs:
        if request.smooth_debt or _has_curves(request):
            return read(request, table)[1]
        terms = _terms(request)
        pattern = self._patterns.find(table, terms)
        if pattern and (inputs := _if_clean(pattern, request, table)):
            return inputs
        sample, inputs = read(request, table)
        if pattern is None:
            self._learn(request, table, sample, inputs)
        return inputs

    def _learn(
        self, request: Request, table: Table, sample: Sample, inputs: StructuralInputs
    ) -> None:
        shares = debt_shares(sample) if request.debt is None else {}
        debts = {sample.header(role): share for role, share in shares.items()}
        price = None if inputs.share_price is None else sample.header("adjusted_price")
        own = [sample.header("equity"), *debts, *filter(None, [price])]
        # The checks of a volatility look at the equity beside it.
        if inputs.equity_volatility is not None or not can_be_pattern(table, sample, own):
            return
        lagged = debt_rows(sample, request) if debts and request.debt_lag_days else None
        multiples, end = usual_multiples(sample), last_moment(sample)
        reading = _Reading(inputs, own[0], price, debts, lagged, multiples, end)
        self._patterns.add(table, _terms(request), sample, own, reading)


def _has_curves(request: Request) -> bool:
    if not isinstance(request, StructuralEvaluate):
        return False
    return StructuralCurve in (type(request.parameters.drift), type(request.parameters.volatility))


def _if_clean(
    pattern: Pattern[_Reading], request: Request, table: Table
) -> StructuralInputs | None:
    """The pattern's inputs with this firm's numbers, or None if a check might object to them."""
    reading, rows, shared = pattern.made, pattern.positions, pattern.made.inputs
    equity = plain_amounts(table, reading.equity, rows, _LEAST_MONEY, MAX_MONEY)
    debt = _debt(pattern, table) if reading.debts else shared.debt
    if equity is None or debt is None or (not request.financing and moves_in_steps(debt)):
        return None
    if repeats := np.count_nonzero(equity[1:] == equity[:-1]):
        (moments,) = shared.time_column.values()
        if repeats == len(equity) - 1 or staleness(equity, moments, reading.end):
            return None
    least, most = reading.multiples
    is_usual = least <= equity.item(-1) / debt.item(-1) <= most
    if not is_usual and is_never_usual(equity / debt, least, most):
        return None
    price = None
    if reading.share_price:
        price = plain_amounts(table, reading.share_price, rows, _LEAST_MONEY, MAX_MONEY)
        if price is None:
            return None
    own: dict[str, Any] = {"equity": equity, "debt": debt, "share_price": price}
    return StructuralInputs(**vars(shared) | own)


def _debt(pattern: Pattern[_Reading], table: Table) -> np.ndarray | None:
    reading, debt = pattern.made, None
    for header, share in reading.debts.items():
        # The first part, which counts in full, keeps the sum positive.
        least = _LEAST_MONEY if debt is None else 0.0
        part = plain_amounts(table, header, pattern.positions, least, MAX_MONEY)
        if part is not None and reading.lagged is not None:
            part = plain_amounts(table, header, reading.lagged, least, MAX_MONEY)
        if part is None:
            return None
        debt = part if debt is None else debt + share * part
    return debt
