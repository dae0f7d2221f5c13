"""The debt and the rate on each row, from the columns or from the request."""

from dataclasses import replace

import numpy as np

from service.models.shared.firms import MAX_MONEY, DebtOptions
from service.schemas.problems import ProblemError
from service.tables.core.table import listing, quote
from service.tables.selection.clock import DAYS_PER_YEAR
from service.tables.selection.filling import Fill, fill_by_name
from service.tables.selection.sample import Sample
from service.tables.selection.timeline import YEARS_SLACK

# Each role's share in the debt, where that is given in two parts.
_PARTS = {"short_term_debt": 1.0, "long_term_debt": 0.5}


def with_known_debt(sample: Sample, options: DebtOptions) -> Sample:
    """Leaves out the rows for which `debt_lag_days` finds no debt, with a warning."""
    days = options.debt_lag_days
    if not days:
        return sample
    unknown = np.isnan(sum(_lagged(sample, role, days) for role in debt_shares(sample)))
    if unknown.all():
        raise ProblemError(
            "no_rows",
            f"No row has a debt that is dated at least {days} days before it. Send earlier debt, "
            "or lower debt_lag_days.",
        )
    if not unknown.any():
        return sample
    sample.warn(
        "debt_not_yet_known",
        f"No debt is dated at least {days} days before {unknown.sum():,} of the rows, the last "
        f"being {sample.place(np.flatnonzero(unknown)[-1], 'equity')}. They were left out.",
    )
    return sample.keep(~unknown)


def read_debt(sample: Sample, options: DebtOptions, given: float | None = None) -> np.ndarray:
    """The face value: the `given` number, or a column filled or lagged before the cut."""
    if given is not None:
        return constant(sample, given, "debt", *_PARTS)
    shares = debt_shares(sample)
    debt = np.zeros(len(sample))
    for role, share in shares.items():
        if options.debt_lag_days:
            part = _lagged(sample, role, options.debt_lag_days)
        else:
            part = _filled(sample, role, options.debt_fill)
        sample.require(role, (part >= 0) & (part <= MAX_MONEY), f"be from 0 to {MAX_MONEY:g}")
        debt += share * (
            _smoothed(sample, role, options.debt_fill) if options.smooth_debt else part
        )
    sample.require(next(iter(shares)), debt >= 1 / MAX_MONEY, "be positive")
    if not (options.financing or options.smooth_debt) and moves_in_steps(debt):
        largest = int(np.abs(np.diff(np.log(debt))).argmax()) + 1
        sample.warn(
            "debt_steps",
            f"The debt moves in steps, the largest {debt[largest] / debt[largest - 1] - 1:+.1%} in "
            f"{sample.place(largest, next(iter(shares)))}. Each step counts as a jump in the "
            "assets, which can raise their volatility several times over. "
            'Set debt_changes to "financing" to take new debt out of the returns.',
        )
    return debt


def read_rate(sample: Sample, given: float | None) -> np.ndarray:
    """The risk-free rate, as a decimal: the `given` number, or a column."""
    if given is not None:
        return constant(sample, given, "rate")
    if not sample.has("rate"):
        raise _missing(sample, "rate")
    rate = _filled(sample, "rate", "previous")
    sample.require("rate", np.abs(rate) <= 1, "be within 100% a year (see data.units.rate)")
    return rate


def moves_in_steps(debt: np.ndarray) -> bool:
    """Mostly level, with a lone change. A filled line that is then held level has none."""
    moves = debt[1:] != debt[:-1]
    if not 0 < 2 * np.count_nonzero(moves) < len(moves):
        return False
    padded = np.concatenate(([False], moves, [False]))
    return bool((moves & ~padded[:-2] & ~padded[2:]).any())


def constant(sample: Sample, value: float, field: str, *other_roles: str) -> np.ndarray:
    """The request's `field` on every row, in place of any column for it."""
    _pass_over(sample, (field, *other_roles), f"the request's {field}, {value:g},")
    return np.full(len(sample), value)


def _pass_over(sample: Sample, roles: tuple[str, ...], source: str) -> None:
    """Warns of the columns that `source` is used in place of, unless the user chose them."""
    for role in filter(sample.has, roles):
        if role in sample.data.roles:
            raise ProblemError(
                "invalid_request", f"Both data.roles.{role} and {source} are given. Remove one."
            )
        header = quote(sample.header(role))
        sample.warn("column_unused", f"The column {header} is not used: {source} stands for it.")


def _missing(sample: Sample, role: str) -> ProblemError:
    return ProblemError(
        "missing_column",
        f"No column was found for {role}. The columns are {listing(sample.table.columns)}. "
        f"Name the right one with data.roles.{role}, or give {role} as a number.",
    )


def debt_shares(sample: Sample) -> dict[str, float]:
    """The roles that make up the debt, each with its share."""
    if sample.has("debt") and not _PARTS.keys() & sample.data.roles.keys():
        _pass_over(sample, tuple(_PARTS), f"the column {quote(sample.header('debt'))}")
        return {"debt": 1.0}
    if not any(map(sample.has, _PARTS)):
        raise _missing(sample, "debt")
    _pass_over(sample, ("debt",), "short_term_debt plus half of long_term_debt")
    return _PARTS


def _filled(sample: Sample, role: str, method: Fill) -> np.ndarray:
    values = sample.numbers(role)
    if np.count_nonzero(blank := np.isnan(values)):
        values = sample.filled(role, method)
        sample.require(role, ~np.isnan(values), "have a value on or before each date")
        how = "with the last known value"
        if method == "linear":
            how = (
                "linearly in time, and held after the last known value. That looks ahead; "
                'debt_fill "previous" does not'
            )
        sample.warn(
            "rate_filled" if role == "rate" else "debt_filled",
            f"The column {quote(sample.header(role))} is blank in {blank.sum():,} of the rows, "
            f"first in {sample.place(int(blank.argmax()), role)}. They were filled {how}.",
        )
    return values


def debt_rows(sample: Sample, options: DebtOptions) -> np.ndarray:
    """The positions from which a lagged column with no blank gives the sample's debt."""
    days, positions = options.debt_lag_days, np.arange(len(sample.table))
    key = ("lagged rows", sample.headers.get("name"), sample.timeline, days)
    every = replace(sample, positions=positions)
    rows = sample.table.cached(key, lambda: _lag(every, positions.astype(float), days))
    return rows[sample.positions].astype(int)


def _lag(every: Sample, values: np.ndarray, days: int) -> np.ndarray:
    moments = every.moments.astype(float)
    names = every.text("name").codes if every.has("name") else np.zeros(len(every), int)
    lag = days if every.timeline.role == "date" else days / DAYS_PER_YEAR - YEARS_SLACK
    asked = np.append(values, np.full(len(values), np.nan))
    at = np.append(moments, moments - lag)
    return fill_by_name(np.tile(names, 2), at, asked, "previous")[len(values) :]


def _lagged(sample: Sample, role: str, days: int) -> np.ndarray:
    """Each row's last value that is dated at least `days` before it, or NaN."""

    def compute() -> np.ndarray:
        # A joined value may stand on a row of its own, which `whole` leaves out.
        every = replace(sample, positions=np.arange(len(sample.table)))
        return _lag(every, every.numbers(role), days)

    # The column's checks run at its first reading, which must be of this window's rows.
    sample.numbers(role)
    key = ("lagged", sample.header(role), sample.headers.get("name"), sample.timeline, days)
    return sample.table.cached(key, compute)[sample.positions]


def _smoothed(sample: Sample, role: str, method: Fill) -> np.ndarray:
    """The role's values, on straight lines between the rows where they change."""

    def compute() -> np.ndarray:
        whole = sample.whole()
        values = whole.filled(role, method)
        names = whole.text("name").codes if whole.has("name") else np.zeros(len(whole), int)
        order = np.argsort(names, kind="stable")
        repeated = (np.diff(values[order]) == 0) & (np.diff(names[order]) == 0)
        values[order[1:][repeated]] = np.nan
        smoothed = np.full(len(sample.table), np.nan)
        smoothed[whole.positions] = fill_by_name(names, whole.moments, values, "linear")
        return smoothed

    key = ("smoothed", sample.header(role), sample.headers.get("name"), sample.timeline, method)
    return sample.table.cached(key, compute)[sample.positions]
