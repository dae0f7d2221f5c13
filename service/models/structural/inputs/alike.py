"""Prepares the many windows of one job, most of which differ only in their equity and debt.

The first window of a kind is read in full. A later one shares its dates, rates and settings, and
takes only its own amounts from the table. If any check of `read` might warn of those amounts, or
refuse them, that window is read in full too. So every warning and refusal has one source.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, compress
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from service.models.shared.debt import debt_rows, debt_shares, moves_in_steps
from service.models.shared.equity import last_moment, may_be_stale, staleness
from service.models.shared.firms import MAX_MONEY, DebtOptions
from service.models.shared.leverage import usual_multiples
from service.models.structural.inputs import StructuralInputs, read
from service.models.structural.inputs.maturity import Request
from service.models.structural.parameters import StructuralCurve
from service.models.structural.requests import StructuralEvaluate
from service.tables.core.spans import Span
from service.tables.core.table import Table
from service.tables.selection.patterns import Pattern, Patterns, amounts, are_plain, can_be_pattern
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


class _Window(NamedTuple):
    """A window that has matched a pattern, with its own amounts."""

    reading: _Reading
    equity: np.ndarray
    debt: np.ndarray
    share_price: np.ndarray | None
    # The cells that the debt is made of, or that are checked as it is read.
    debt_cells: Sequence[np.ndarray]


class Preparer:
    """Gives what `prepare` gives, and remembers the windows that it has read."""

    def __init__(self) -> None:
        self._patterns = Patterns[_Reading]()

    def __call__(self, request: Request, table: Table) -> StructuralInputs:
        sample, inputs = read(request, table)
        if _can_share(request):
            self._learn(request, table, sample, inputs)
        return inputs

    def alike(
        self, requests: Sequence[Request], spans: Sequence[Span]
    ) -> list[StructuralInputs | None]:
        """The inputs of each window that is like one already read, and is plainly clean."""
        windows = {}
        for place, (request, span) in enumerate(zip(requests, spans, strict=True)):
            if _can_share(request) and (pattern := self._patterns.find(span, _terms(request))):
                windows[place] = _window(pattern, span)
        found: list[StructuralInputs | None] = [None] * len(spans)
        clean = _are_clean(list(windows.values())) if windows else []
        for place, (reading, equity, debt, price, _) in compress(windows.items(), clean):
            if requests[place].financing or not moves_in_steps(debt):
                own: dict[str, Any] = {"equity": equity, "debt": debt, "share_price": price}
                found[place] = StructuralInputs(**vars(reading.inputs) | own)
        return found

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
        self._patterns.add(Span.of(table), _terms(request), sample, own, reading)


def _can_share(request: Request) -> bool:
    if isinstance(request, StructuralEvaluate):
        given = request.parameters.drift, request.parameters.volatility
        return not request.smooth_debt and StructuralCurve not in map(type, given)
    return not request.smooth_debt


def _window(pattern: Pattern[_Reading], span: Span) -> _Window:
    reading, rows = pattern.made, pattern.positions
    debt, cells = reading.inputs.debt, []
    for place, (header, share) in enumerate(reading.debts.items()):
        cells.append(amounts(span, header, rows))
        if reading.lagged is not None:
            cells.append(amounts(span, header, reading.lagged))
        # The first part counts in full.
        debt = debt + share * cells[-1] if place else cells[-1]
    price = amounts(span, reading.share_price, rows) if reading.share_price else None
    return _Window(reading, amounts(span, reading.equity, rows), debt, price, cells)


def _are_clean(windows: Sequence[_Window]) -> list[bool]:
    """Whether no check of `read` could object to each one's amounts. All are screened at once."""
    readings, equities, debts, prices, debt_cells = zip(*windows, strict=True)
    equity, debt, starts = np.concatenate(equities), np.concatenate(debts), _starts(equities)
    plain = are_plain(equity, _LEAST_MONEY, MAX_MONEY) & (debt >= _LEAST_MONEY)
    clean = np.logical_and.reduceat(plain, starts)
    clean &= _all_plain(debt_cells, 0.0)
    clean &= _all_plain([[] if price is None else [price] for price in prices], _LEAST_MONEY)
    clean &= np.minimum.reduceat(equity, starts) < np.maximum.reduceat(equity, starts)
    multiples = np.divide(equity, debt, out=np.zeros(len(debt)), where=plain)
    least, most = np.array([reading.multiples for reading in readings]).T
    clean &= np.maximum.reduceat(multiples, starts) >= least
    clean &= np.minimum.reduceat(multiples, starts) <= most
    moments = [column for reading in readings for column in reading.inputs.time_column.values()]
    ends = np.array([reading.end for reading in readings])
    for k in np.flatnonzero(clean & may_be_stale(equity, np.concatenate(moments), starts, ends)):
        clean[k] = not staleness(equities[k], moments[k], readings[k].end)
    return list(clean)


def _all_plain(cells: Sequence[Sequence[np.ndarray]], least: float) -> np.ndarray:
    """For each window, whether all its arrays are plain."""
    arrays, clean = [array for own in cells for array in own], np.ones(len(cells), bool)
    if arrays:
        plain = are_plain(np.concatenate(arrays), least, MAX_MONEY)
        owners = np.arange(len(cells)).repeat(list(map(len, cells)))
        clean[owners[~np.logical_and.reduceat(plain, _starts(arrays))]] = False
    return clean


def _starts(arrays: Sequence[np.ndarray]) -> np.ndarray:
    return np.array([0, *accumulate(map(len, arrays[:-1]))])
