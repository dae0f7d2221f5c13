"""The data of `structural`: one firm's equity, with the terms of its debt."""

from dataclasses import dataclass, replace

import numpy as np

from service.models.shared.debt import read_debt, read_rate, with_known_debt
from service.models.shared.equity import (
    LEFT_OUT,
    blank_equity,
    read_share_price,
    warn_of_stale_equity,
)
from service.models.shared.firms import MAX_MONEY
from service.models.shared.inputs import Inputs
from service.models.shared.leverage import warn_of_leverage
from service.models.structural.inputs.knots import Knots, chosen_knots, given_knots
from service.models.structural.inputs.maturity import Request, read_maturity
from service.models.structural.parameters import StructuralCurve
from service.models.structural.requests import StructuralCalibrate
from service.models.structural.roles import ROLES
from service.schemas.problems import ProblemError
from service.tables.core.table import Table
from service.tables.selection.by_role import select
from service.tables.selection.sample import Sample

_LEAST_ROWS = 10
_MAX_FILTERED_ROWS = 50_000
# A call close to maturity and far out of the money is worth this little.
_LEAST_EQUITY = 1e-200
_LEAST_STEP = 1e-9
# Listed firms have shorter histories.
_USUAL_YEARS = 150


@dataclass(frozen=True, kw_only=True)
class StructuralInputs(Inputs):
    """One value for each row, oldest first. Equity is NaN on a blank, but never on the first."""

    time_column: dict[str, np.ndarray]
    years: np.ndarray
    equity: np.ndarray
    debt: np.ndarray
    rate: np.ndarray
    maturity: np.ndarray
    # Adjusted for splits, where financing has a column for it. NaN is a blank.
    share_price: np.ndarray | None
    # Where `two_equation` has a column for it. NaN is a blank, but never on the last row.
    equity_volatility: np.ndarray | None
    # Of `drift` and of `volatility`, if they vary.
    knots: dict[str, Knots]


def prepare(request: Request, table: Table) -> StructuralInputs:
    """Checks the data of a calibration or an evaluation."""
    return read(request, table)[1]


def read(request: Request, table: Table) -> tuple[Sample, StructuralInputs]:
    """The inputs, and their rows. `alike` must screen for each check of equity or debt here."""
    assert request.data is not None
    method = request.method if isinstance(request, StructuralCalibrate) else None
    sample = select(table, request.data, ROLES)
    sample.require_one_series()
    if request.debt is None:
        sample = with_known_debt(sample, request)
    sample, elapsed = _with_equity(sample, filters=method in (None, "em", "filter"))
    equity, years = sample.numbers("equity"), elapsed - elapsed[0]
    seen = ~np.isnan(equity)
    usable = (equity >= _LEAST_EQUITY) & (equity <= MAX_MONEY)
    sample.require("equity", usable | ~seen, f"be positive, and at most {MAX_MONEY:g}")
    equity_volatility = None
    if method == "two_equation" and sample.has("equity_volatility"):
        equity_volatility = _equity_volatility(sample)
    elif method is not None:
        _require_history(equity[seen], method)
    if method == "filter" and len(sample) > _MAX_FILTERED_ROWS:
        raise ProblemError(
            "too_many_rows",
            f"Method filter takes at most {_MAX_FILTERED_ROWS:,} rows, and the data has "
            f"{len(sample):,}. Use method em, or narrow data.start and data.end.",
        )
    _check_clock(sample, years)
    debt = read_debt(sample, request, request.debt)
    warn_of_leverage(sample, equity / debt)
    return sample, StructuralInputs(
        time_column=sample.time_column(),
        years=years,
        equity=equity,
        debt=debt,
        rate=read_rate(sample, request.rate),
        maturity=read_maturity(sample, request, elapsed),
        share_price=read_share_price(sample, request),
        equity_volatility=equity_volatility,
        knots=_knots(sample, request, years, seen),
        warnings=sample.warnings,
        settings=sample.settings,
    )


def _with_equity(sample: Sample, filters: bool) -> tuple[Sample, np.ndarray]:
    """The rows to use, and their years since the window's first. Filters keep later blanks."""
    missing = "They are missing observations, and any before the first price were left out."
    blank, years = blank_equity(sample, missing if filters else LEFT_OUT), sample.years
    stale = warn_of_stale_equity(sample)
    if not np.count_nonzero(blank):
        return sample, years
    kept = np.maximum.accumulate(~blank) if filters else ~blank
    if filters and blank[-1] and not stale:
        last = len(blank) - 1 - int(blank[::-1].argmin())
        sample.warn(
            "stale_equity",
            f"The last price is in {sample.place(last, 'equity')}. The figures of the later "
            "rows, and the summary, are forecasts from it. Set data.end to stop there.",
        )
    return sample.keep(kept), years[kept]


def _require_history(equity: np.ndarray, method: str) -> None:
    if len(equity) < _LEAST_ROWS:
        other = ", or give a column equity_volatility" if method == "two_equation" else ""
        raise ProblemError(
            "too_few_rows",
            f"Method {method} needs at least {_LEAST_ROWS} rows with equity, and the selected data "
            f"has {len(equity)}. Send more rows, or widen data.start and data.end{other}.",
        )
    if equity.min() == equity.max():
        raise ProblemError(
            "constant_series",
            f"equity is {equity[0]:g} in every row, so it says nothing of volatility. "
            "Check data.roles.equity.",
        )


def _equity_volatility(sample: Sample) -> np.ndarray:
    last = sample.keep(slice(-1, None))
    value = last.numbers("equity_volatility")
    last.require("equity_volatility", (value > 0) & (value <= 100), "be positive, to 10,000%")
    if len(sample) > 1:
        sample.warn(
            "last_row_only",
            f"Method two_equation takes its estimate from {last.place(0, 'equity')} alone. In "
            "the path each row has its own solution, or else that row's asset volatility.",
        )
    try:
        return np.append(
            replace(sample, warnings=[], units={}).numbers("equity_volatility")[:-1], value
        )
    except ProblemError:
        # An earlier row has no part in the estimate, so a fault in it is no reason to refuse.
        return np.append(np.full(len(sample) - 1, np.nan), value)


def _check_clock(sample: Sample, years: np.ndarray) -> None:
    if sample.has("time"):
        apart = np.append(True, years[1:] - years[:-1] >= _LEAST_STEP)
        sample.require("time", apart, f"rise by at least {_LEAST_STEP:g} years")
    if years[-1] > _USUAL_YEARS:
        sample.warn(
            "long_history",
            f"By its clock the data spans {years[-1]:,.0f} years. If its time counts days or "
            "rows, set data.periods_per_year.",
        )


def _knots(
    sample: Sample, request: Request, years: np.ndarray, seen: np.ndarray
) -> dict[str, Knots]:
    if isinstance(request, StructuralCalibrate):
        shapes = request.time_variation or ()
        return {
            name: chosen_knots(sample, years, shape, name, seen) for name, shape in shapes if shape
        }
    return {
        name: given_knots(sample, years, curve, name)
        for name, curve in request.parameters
        if isinstance(curve, StructuralCurve)
    }
