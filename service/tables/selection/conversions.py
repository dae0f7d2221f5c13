"""Brings the roles' columns to what a model expects: blanks, years, and one unit of money."""

import numpy as np

from service.schemas.data import Selection
from service.schemas.notices import Notice
from service.tables.core.columns import show
from service.tables.core.table import describe_column, quote
from service.tables.meaning.account import money_unit
from service.tables.meaning.doubts import NEGATIVE_CODES
from service.tables.meaning.roles import require_known, require_one_scale
from service.tables.meaning.wording import currencies, key, money_scale, scale_name
from service.tables.selection.cells import read_numbers
from service.tables.selection.clock import DAYS_PER_YEAR, WEEKDAYS_PER_YEAR
from service.tables.selection.filling import fill_by_name
from service.tables.selection.interpretation import Interpretation
from service.tables.selection.timeline import timeline

_PER_YEAR = {"day": DAYS_PER_YEAR, "week": DAYS_PER_YEAR / 7, "month": 12, "quarter": 4, "year": 1}
# Vendors count shares in these scales without saying so, and state accounts in millions.
_VENDOR_SHARES = {"shrout": 1e3, "nosh": 1e3, "cshoc": 1.0, "cshoq": 1e6, "csho": 1e6}

Money = tuple[float | None, frozenset[str]]


def convert(found: Interpretation, data: Selection) -> None:
    """Applies `data.missing`, `data.time_units` and `data.scales`, and what the headers state."""
    roles = found.roles.values()
    money = [role.name for role in roles if role.holds == "money"]
    timed = ["time", *(role.name for role in roles if role.quantity in ("rate", "volatility"))]
    require_known("data.units", data.units, [role.name for role in roles if role.quantity])
    require_known("data.missing", data.missing, [r.name for r in roles if r.kind == "number"])
    require_known("data.time_units", data.time_units, timed)
    require_known("data.scales", data.scales, money)
    require_one_scale([role for role in roles if role.name not in money], found.headers)
    for name, period in data.time_units.items():
        _to_years(found, name, period, data.periods_per_year)
    for role in roles:
        if role.name in found.headers or role.name in found.factors or role.name in data.missing:
            _blank_codes(found, role.name, data.missing.get(role.name))
    stated = {
        name: (money_scale(header), currencies(header))
        for name in money
        if (header := found.headers.get(name))
    }
    products = {name: _multiply(found, data, name) for name in found.factors}
    _to_one_unit(found, data, products | stated)


def _to_years(found: Interpretation, name: str, period: str, steps: float | None) -> None:
    if (header := found.headers.get(name)) is None or period == "year":
        return
    per_year, quantity = _PER_YEAR[period], found.roles[name].quantity
    if quantity and period == "day":
        per_year = steps if steps and steps > 200 else WEEKDAYS_PER_YEAR
    values = read_numbers(found.table, header, name)
    scaled = values * per_year ** (0.5 if quantity == "volatility" else 1)
    found.put(header, scaled if quantity else values / per_year)
    found.readings[name]["reason"] += f" It was converted at {per_year:.5g} {period}s a year."


def _blank_codes(found: Interpretation, name: str, given: list[float] | None) -> None:
    """A negative code is a blank by itself where the role cannot hold such a value."""
    role, columns = found.roles[name], found.table.columns
    if given is None and not (role.quantity or role.holds == "money"):
        return
    headers = [*filter(None, [found.headers.get(name)]), *found.factors.get(name, {}).values()]
    if given and role.traded and role.sole:
        # A wide table has a column for each series.
        headers += [header for header in columns if header not in found.headers.values()]
    for header in headers:
        values = columns[header].numbers()
        if columns[header].kind != "number" or (
            given is None and not np.count_nonzero(values < -60)
        ):
            continue
        coded = np.isin(values, NEGATIVE_CODES if given is None else given)
        if not coded.any() or (given is None and (values[~coded] < -30).any()):
            continue
        found.put(header, np.where(coded, np.nan, values))
        if given is None:
            message = (
                f"{describe_column(name, header)} holds {show(values[coded][0])}, first in "
                f"{found.table.place(int(coded.argmax()), header)}, which was taken as a blank. "
                f"data.missing.{name} lists the numbers that are."
            )
            found.tell(name, Notice(code="missing_codes", message=message), coded)


def _multiply(found: Interpretation, data: Selection, name: str) -> Money:
    """A price times the last known number of shares. CRSP marks a quote's middle by a minus."""
    (series, price), (amount, shares) = found.factors[name].items()
    table, names = found.table, found.headers.get("name")
    moments = timeline(table, found.headers, data.periods_per_year).by_row
    codes = table.text(names).codes if names else np.zeros(len(table), np.int32)
    counts = fill_by_name(codes, moments, read_numbers(table, shares, amount), "previous")
    prices = read_numbers(table, price, series)
    values, scale = np.abs(prices) * counts, money_scale(shares)
    if vendor := _VENDOR_SHARES.get(key(shares)):
        values, scale = np.where(prices == 0, np.nan, values) / (1e6 / vendor), 1e6
    header = found.headers[name] = found.readings[name]["column"]
    found.put(header, values)
    found.readings[name] |= {"unit": money_unit(scale, currencies(price))}
    counted = f", counted in {scale_name(vendor)}" if vendor else ""
    message = (
        f"{name} is the absolute value of {quote(price)} times {quote(shares)}{counted}"
        f"{f', and is in {scale_name(scale)}' if scale else ''}. If the other money is in another "
        f"unit, set data.scales.{name}."
    )
    found.tell(name, Notice(code="role_multiplied", message=message))
    return scale, currencies(price)


def _to_one_unit(found: Interpretation, data: Selection, stated: dict[str, Money]) -> None:
    """Money takes the scale of the first role that states one."""
    free = {name: money for name, money in stated.items() if name not in data.scales}
    base = next((name for name, (scale, _) in free.items() if scale), "")
    priced = next((name for name, (_, codes) in free.items() if codes), "")
    for name, (scale, codes) in stated.items():
        header, factor = found.headers[name], data.scales.get(name, 1.0)
        if name in free and codes and not codes & free[priced][1]:
            found.refusals[name] = (
                "mixed_currencies",
                f"The columns {quote(found.headers[priced])} and {quote(header)} state different "
                "currencies. Convert one, or give the rate of exchange, with any change of scale, "
                f"as data.scales.{name}.",
            )
        if name in free and scale and (target := free[base][0]) and scale != target:
            factor = scale / target
            message = (
                f"The column {quote(header)} is in {scale_name(scale)}, and was converted to the "
                f"{scale_name(target)} of {quote(found.headers[base])}. data.scales.{name} "
                "overrides that."
            )
            found.tell(name, Notice(code="money_converted", message=message))
        if factor != 1:
            found.put(header, read_numbers(found.table, header, name) * factor)
            found.readings[name]["reason"] += f" It was multiplied by {factor:g}."
