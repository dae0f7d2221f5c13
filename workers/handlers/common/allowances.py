"""A book's expected credit loss: each position's, and the totals by stage, rating and scenario."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from service.models.shared.books.book import Book
from service.models.shared.scenarios import WEIGHTED, Scenarios
from service.schemas.notices import Notice
from service.tables.core.columns import BLANK, Text
from workers.engines.common.arrays import Cube, Floats, Integers, Matrix, Vector
from workers.engines.common.estimation.bands import Band, Uncertainty
from workers.engines.common.losses.expected import curve_times, unit_losses
from workers.handlers.common.bands import band_figures
from workers.handlers.common.outcome import Columns, Context, Part, with_blanks
from workers.handlers.common.scenarios import by_scenario, scenario_names, with_weighted

# From the parameters' values, some groups and some times to the groups' cumulative default
# probabilities: [scenario, group, time]. Without scenarios, the first axis has one entry.
Curves = Callable[[Vector, Integers, Vector], Cube]

DEFAULTED = 3
# A sheet of a workbook holds little more.
_MAX_ROWS = 1_000_000
# So many values of the curves are held at once.
_BLOCK = 1_000_000
# The allowance's band follows the curves of at most so many groups, at these years.
_BAND_GROUPS, _BAND_YEARS = 500, np.array([1.0, 2.0, 4.0, 8.0])


def allowance_part(
    book: Book,
    groups: Integers,
    curves: Curves,
    uncertainty: Uncertainty,
    period: float,
    ratings: Text,
    scenarios: Scenarios | None,
    context: Context,
) -> Part:
    """`groups` gives each position's curve, or a negative number if it has defaulted.

    The curves are smooth between multiples of `period`. `ratings` sorts the totals by rating.
    """
    stage = np.where(groups < 0, DEFAULTED, book.stage)
    undated = np.isnan(book.maturity) & (stage != DEFAULTED)
    book.require(
        ~(undated & ((stage == 2) | book.amortises)),
        "have a maturity if it is in stage 2 or amortises",
    )
    groups = np.where(stage == DEFAULTED, BLANK, groups)
    count, fitted = len(scenarios.names) if scenarios else 1, partial(curves, uncertainty.values)
    twelve_month, lifetime = (
        with_weighted(shares * book.loss_given_default, scenarios)
        for shares in _shares(book, groups, fitted, period, count, context)
    )
    lifetime[:, undated] = np.nan
    losses = {
        "twelve_month": twelve_month,
        "lifetime": lifetime,
        "allowance": np.where(stage == 1, twelve_month, lifetime),
    }
    stages = Text(stage - 1, ("1", "2", "3"))
    everything = _totals(book, losses, Text(np.zeros(len(book), int), ("",)))
    tables = {
        f"allowance_by_{key}": by_scenario(_totals(book, losses, labels, key), scenarios)
        for key, labels in (("stage", stages), ("rating", ratings))
    }
    if scenarios:
        weights = {"weight": np.append(scenarios.weights, 1.0)}
        tables["allowance_by_scenario"] = {**by_scenario(everything, scenarios), **weights}
    brief = scenarios is not None and len(book) * (count + 1) > _MAX_ROWS
    if context.wants("expected_credit_loss"):
        rows = _positions(book, stage, ratings, losses, None if brief else scenarios)
        mix = {"scenario": np.repeat(np.array([WEIGHTED], object), len(book))} if brief else {}
        tables["expected_credit_loss"] = {**mix, **rows}
    total = {name: column.tolist()[0] for name, column in everything[-1].items()}
    years = np.where(stage == 1, 1.0, book.maturity)
    shares = losses["allowance"][:count] * (scenarios.weights[:, None] if scenarios else 1.0)
    band = _band(shares, groups, years, curves, uncertainty)
    band = Band(
        band.lower, np.minimum(band.upper, max(book.loss_given_default.sum(), shares.sum()))
    )
    figures = {
        "allowance": total["allowance"],
        **band_figures("allowance", band),
        "twelve_month_loss": total["twelve_month"],
        "lifetime_loss": total["lifetime"],
        "exposure": total["exposure"],
    }
    return Part(figures, tables, _notes(int(undated.sum()), brief))


def _shares(
    book: Book,
    groups: Integers,
    curves: Callable[[Integers, Vector], Cube],
    period: float,
    count: int,
    context: Context,
) -> tuple[Matrix, Matrix]:
    """[scenario, position]: the twelve-month and the lifetime loss of a unit."""
    twelve_month, lifetime = np.ones((count, len(book))), np.ones((count, len(book)))
    maturity = np.nan_to_num(book.maturity, nan=1.0)
    declines = book.amortises / np.where(maturity > 0, maturity, np.inf)
    order = np.argsort(groups, kind="stable")[np.count_nonzero(groups < 0) :]
    used, starts = np.unique(groups[order], return_index=True)
    times = curve_times(period, maturity[order].max(initial=0))
    size, starts = max(_BLOCK // (count * len(times)), 1), np.append(starts, len(order))
    for first in range(0, len(used), size):
        context.progress(1.0)
        block = used[first : first + size]
        loans = order[starts[first] : starts[first + len(block)]]
        values, places = curves(block, times), block.searchsorted(groups[loans])
        terms = book.effective_rate[loans], declines[loans]
        for shares, ends in ((twelve_month, np.minimum(maturity, 1)), (lifetime, maturity)):
            shares[:, loans] = unit_losses(values, period, places, ends[loans], *terms)
    return twelve_month, lifetime


def _band(
    shares: Matrix, groups: Integers, years: Vector, curves: Curves, uncertainty: Uncertainty
) -> Band:
    """That of the sum of `shares` [scenario, position], from the error in the parameters.

    A share is taken to move in proportion to its default probability at about the `years` that it
    covers. What has defaulted is certain.
    """
    live = groups >= 0
    certain, at_risk = shares[:, ~live].sum(), shares[:, live].sum()
    if not (uncertainty and at_risk > 0):
        return uncertainty.band(lambda _: certain + at_risk, "real")
    spans = np.sqrt(_BAND_YEARS[1:] * _BAND_YEARS[:-1]).searchsorted(years[live])
    times = _BAND_YEARS[: spans.max() + 1]
    cells, size = groups[live] * len(times) + spans, (groups.max() + 1) * len(times)
    weights: Floats = np.array([np.bincount(cells, row[live], size) for row in shares], float)
    weights = weights.reshape(len(shares), -1, len(times))
    totals = weights.sum(axis=(0, 2))
    used = np.flatnonzero(totals)
    if len(used) > _BAND_GROUPS:
        # A systematic sample, in proportion to the groups' allowances.
        marks = (np.arange(_BAND_GROUPS) + 0.5) * at_risk / _BAND_GROUPS
        used = np.cumsum(totals).searchsorted(marks)
        weights[:, used] /= totals[used, None]
    weights = weights[:, used] / np.maximum(curves(uncertainty.values, used, times), 1e-300)
    band = uncertainty.band(
        lambda values: (weights * curves(values, used, times)).sum(), "positive", around=at_risk
    )
    return Band(certain + band.lower, certain + band.upper)


def _totals(book: Book, losses: dict[str, Matrix], labels: Text, key: str = "") -> list[Columns]:
    """For each scenario, a row for each label in use. A lifetime total needs every maturity."""
    codes = np.where(labels.codes == BLANK, len(labels.labels), labels.codes)
    positions = np.bincount(codes)
    used = np.flatnonzero(positions)
    exposure = np.bincount(codes, book.exposure)[used]
    names = np.array([*labels.labels, "none"], object)[used]
    opening = {key: names.astype(int) if key == "stage" else names} if key else {}
    tables: list[Columns] = []
    for rows in zip(*losses.values(), strict=True):
        sums = [with_blanks(np.bincount(codes, row)[used]) for row in rows]
        tables.append(
            opening
            | {"positions": positions[used], "exposure": exposure}
            | dict(zip(losses, sums, strict=True))
            | {"coverage_ratio": sums[-1] / exposure}
        )
    return tables


def _positions(
    book: Book,
    stage: Integers,
    ratings: Text,
    losses: dict[str, Matrix],
    scenarios: Scenarios | None,
) -> Columns:
    texts = {"position": book.ids, "name": book.names, "rating": ratings}
    terms = (
        {"row": book.rows}
        | {header: _cells(text) for header, text in texts.items() if text is not None}
        | {"stage": stage, "exposure": book.exposure}
    )
    shown: Sequence[int] = range(len(scenario_names(scenarios))) or [-1]
    tables = [terms | {name: with_blanks(rows[k]) for name, rows in losses.items()} for k in shown]
    return by_scenario(tables, scenarios)


def _cells(text: Text) -> np.ndarray:
    return np.array([*text.labels, None], object)[text.codes]


def _notes(undated: int, brief: bool) -> list[Notice]:
    notes = []
    if undated:
        message = (
            f"{undated:,} positions have no maturity. They are taken to last the twelve months, "
            "and have no lifetime loss."
        )
        notes.append(Notice(code="no_maturity", message=message))
    if brief:
        message = (
            f"Table expected_credit_loss would pass {_MAX_ROWS:,} rows, so it has only the "
            "weighted ones. The totals give each scenario."
        )
        notes.append(Notice(code="weighted_rows_only", message=message))
    return notes
