"""Checks a role's values against what it can hold: their size, their sign, and how they move."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from service.schemas.data import Role
from service.schemas.notices import Notice
from service.tables.core.columns import DAY, show
from service.tables.core.table import describe_column
from service.tables.meaning.wording import words

# What statistical packages and CRSP write for a blank.
NEGATIVE_CODES = (-66, -77, -88, -99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -99999, -999999)
CODES = (*NEGATIVE_CODES, 9999, 99999, 999999)
_LEAST_MOVES = 10
# No major market had a rate below 0.25% before this, so no earlier percentage looks like a decimal.
_FIRST_LOW_RATES = np.datetime64("1995-01-01")
_YEARS_NEAR_ZERO = np.array(["2008-09-01", "2022-07-01"], DAY)
_HIGH_RATE, _DAILY_RATE = 0.08, 0.0003
# The yearly deviation of a rate's changes. That of US bills was about 0.025 in 2008.
_RESTLESS_RATE, _RESTLESS_WHOLE_PERCENTS = 0.05, 0.02
_LOW_VOLATILITY = 0.07
# A distressed index's spread in percent is as large as a calm one's in bp.
_LARGEST_PERCENT_SPREAD = 0.005


@dataclass(frozen=True, eq=False)
class Series:
    """The values of one column that are not blank, by name and then in time order."""

    role: Role
    header: str
    # Their positions in the table.
    rows: np.ndarray
    values: np.ndarray
    moments: np.ndarray
    # For each value but the first, whether the one before is of the same name.
    follows: np.ndarray

    @property
    def subject(self) -> str:
        return describe_column(self.role.name, self.header)

    def changes(self, values: np.ndarray) -> np.ndarray:
        return (values[1:] - values[:-1])[self.follows]

    def deviation(self, values: np.ndarray) -> float:
        """The yearly deviation of changes, √(Σ Δx² / Σ Δt), or NaN if they are too few."""
        changes = self.changes(values)
        if len(changes) < _LEAST_MOVES:
            return np.nan
        span = float(self.changes(self.moments).sum().astype(float))
        years = span / 365.25 if self.moments.dtype == DAY else span
        return float(np.sqrt(changes @ changes / years)) if years > 0 else np.nan


def notable_rates(series: Series) -> np.ndarray:
    """The values of which a window must hold one for `rate_doubts` to find anything."""
    rates, moments = series.values, series.moments
    notable = (rates > _HIGH_RATE) | _names_a_period(series.header)
    years = (moments[1:] - moments[:-1]).astype(float)
    if moments.dtype == DAY:
        years /= 365.25
        early, late = _YEARS_NEAR_ZERO
        if np.count_nonzero(tiny := rates < _DAILY_RATE):
            notable |= tiny & ((moments < early) | (moments > late))
    moves = rates[1:] - rates[:-1]
    notable[1:] |= series.follows & (moves * moves > _RESTLESS_WHOLE_PERCENTS**2 * years)
    return notable


def rate_doubts(series: Series, unit_assumed: bool, period_assumed: bool) -> Iterator[Notice]:
    """For a rate that moves as a return, or looks like a percentage or like a day's."""
    rates, name, moments = series.values, series.role.name, series.moments
    deviation, largest, dated = series.deviation(rates), rates.max(), moments.dtype == DAY
    restless = deviation > _RESTLESS_WHOLE_PERCENTS
    moves = int(np.count_nonzero(series.changes(rates)))
    if restless and np.count_nonzero(series.changes(np.sign(rates))) > max(moves / 4, 3):
        message = (
            f"{series.subject} changes sign from row to row, as a return does and a risk-free rate "
            f"does not. Name the right column in data.roles.{name}, or set that to null and give "
            f"{name} as a number."
        )
        yield Notice(code="return_for_rate", message=message)
        return
    if unit_assumed and (restless or largest > _HIGH_RATE):
        coarse = np.allclose(100 * rates, np.rint(100 * rates))
        restless &= moves >= 3 and (coarse or deviation > _RESTLESS_RATE)
        middle = float(np.median(rates))
        if (restless or middle > _HIGH_RATE) and not (dated and moments.max() < _FIRST_LOW_RATES):
            message = (
                f"{series.subject} states no unit, and was read as a decimal: {middle:.4g} is "
                f"{middle:.2%} a year. It {'moves too fast' if restless else 'is high'} for that, "
                f"and may be in percent. Set data.units.{name} to percent or decimal."
            )
            yield Notice(code="unit_doubtful", message=message)
    if period_assumed and 0 < largest < 0.01:
        said = _names_a_period(series.header)
        early, late = _YEARS_NEAR_ZERO
        tiny = dated and largest < _DAILY_RATE and rates.min() > 0
        if said or (tiny and (moments.max() < early or moments.min() > late)):
            yield _period_doubt(series, f"never passes {largest:.3%}")


def volatility_doubts(series: Series, traded: Series | None) -> Iterator[Notice]:
    """For a last volatility that is far from that of the series which it measures."""
    given, seen = series.values[-1], np.nan
    if traded is not None and traded.values.size and traded.values.min() > 0:
        seen = traded.deviation(np.log(traded.values))
    is_low = given < _LOW_VOLATILITY and not seen < 1.5 * given
    if given > 0 and (is_low or (given < 0.3 and seen > 3 * given) or given > max(1, 5 * seen)):
        beside = "" if np.isnan(seen) else f", where the series itself shows {seen:.1%}"
        if is_low or not np.isnan(seen):
            yield _period_doubt(series, f"is {given:.1%}{beside}")


def spread_doubts(series: Series) -> Iterator[Notice]:
    """For a spread that was taken to be in bp by its size alone."""
    least, most, name = series.values.min(), series.values.max(), series.role.name
    said = {"price", "px", "close"} & set(words(series.header).split())
    near_par = least > 0.0070 and most < 0.0120
    if near_par and series.deviation(np.log(series.values)) < (0.2 if said else 0.12):
        message = (
            f"{series.subject} was read as a spread in bp, but it stays near 100 and moves little, "
            "as the price of an index does. Convert a price to a spread, or name the spread in "
            f"data.roles.{name}. If it is one, set data.units.{name} to bp."
        )
        yield Notice(code="price_for_spread", message=message)
    elif (middle := np.median(series.values)) < _LARGEST_PERCENT_SPREAD:
        message = (
            f"{series.subject} states no unit, and was read in bp: its median is "
            f"{1e4 * middle:.4g} bp. If it is in percent, set data.units.{name} to percent."
        )
        yield Notice(code="unit_assumed", message=message)


def code_doubts(series: Series) -> Iterator[Notice]:
    """For a 0 or a -99 that the series jumps to, far beyond any of its other moves."""
    values = series.values
    coded = np.isin(values, (0, *CODES) if series.role.holds == "level" else CODES)
    before, after = values[:-1], values[1:]
    moves, plain = np.abs(after - before), series.follows & ~coded[:-1] & ~coded[1:]
    edges = series.follows & (coded[:-1] != coded[1:])
    if not (edges.any() and plain.any()):
        return
    usual = np.mean(moves[plain])
    if series.role.holds != "level":
        usual = max(usual, np.ptp(values[~coded]) / 4)
    if (jumps := np.flatnonzero(edges & (moves > 6 * usual))).size:
        index = jumps[0] + coded[jumps[0] + 1]
        code, name = show(values[index]), series.role.name
        message = (
            f"{series.subject} is {code} at {show(series.moments[index])}, far from the value "
            f"beside it, and that was taken as a value. If it stands for a missing one, set "
            f"data.missing.{name} to [{code}]; if not, to []."
        )
        yield Notice(code="missing_as_number", message=message)


def _names_a_period(header: str) -> bool:
    return bool({"daily", "day", "weekly", "monthly"} & set(words(header).split()))


def _period_doubt(series: Series, evidence: str) -> Notice:
    name = series.role.name
    message = (
        f"{series.subject} was read as a year's, and {evidence}. If it is a day's or a month's, "
        f"set data.time_units.{name} to day or month; if not, to year. data.units.{name} says "
        "whether it is in percent."
    )
    return Notice(code="period_doubtful", message=message)
