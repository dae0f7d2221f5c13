"""The data of `joint-default`: several firms' equity and debt, on the dates of all of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from service.models.joint_default.inputs.coverage import (
    check_calibration,
    check_evaluation,
    check_size,
)
from service.models.joint_default.inputs.rates import last_rate, rates_by_date
from service.models.joint_default.notices import once_each
from service.models.joint_default.requests import (
    JointDefaultCalibrate,
    JointDefaultEvaluate,
)
from service.models.joint_default.roles import ROLES
from service.models.shared.backtesting import Period
from service.models.shared.closing import closing_values
from service.models.shared.debt import read_debt, with_known_debt
from service.models.shared.equity import (
    blank_equity,
    read_share_price,
    warn_of_stale_equity,
)
from service.models.shared.firms import MAX_MONEY, DebtOptions
from service.models.shared.inputs import Inputs
from service.models.shared.leverage import warn_of_leverage
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.tables.core.table import Table
from service.tables.selection.by_role import select
from service.tables.selection.panels import HOLE, LongPanel, long_panel
from service.tables.selection.sample import Sample

Request = JointDefaultCalibrate | JointDefaultEvaluate

_STEPS = (1e-8, 1e3)


@dataclass(frozen=True, kw_only=True)
class JointDefaultInputs(Inputs):
    """Matrices are (date, firm), with NaN where a firm has no equity."""

    names: list[str]
    time_column: dict[str, np.ndarray]
    times: np.ndarray
    equity: np.ndarray
    debt: np.ndarray
    cds_spread: np.ndarray | None
    # On the last date.
    rate: float | None
    # With financing: the rate on each date, and any share price.
    rates: np.ndarray | None
    share_price: np.ndarray | None


def prepare(request: Request, table: Table) -> JointDefaultInputs:
    """Checks the data of a calibration, or of an evaluation, whose firms set the order."""
    assert request.data is not None
    selected = select(table, request.data, ROLES)
    if not (selected.has("short_term_debt") or selected.has("long_term_debt")):
        selected.header("debt")
    selected = with_known_debt(selected, request)
    sample = selected.keep(~blank_equity(selected))
    equity = sample.numbers("equity")
    usable = (equity >= 1 / MAX_MONEY) & (equity <= MAX_MONEY)
    sample.require("equity", usable, f"be positive, and at most {MAX_MONEY:g}")
    layout = long_panel(sample)
    check_size(sample, layout, selected.names().labels)
    if isinstance(request, JointDefaultCalibrate):
        check_calibration(sample, layout, request)
    else:
        layout = check_evaluation(sample, layout, request)
    debt = _read_debts(sample, layout, request)
    _warn_of_stale_feeds(selected, layout)
    prices, rate = read_share_price(sample, request), last_rate(sample, request.rate)
    fitted_rate = request.parameters.rate if isinstance(request, JointDefaultEvaluate) else None
    level = (fitted_rate or 0.0) if rate is None else rate
    warn_of_leverage(sample, layout.matrix(equity) / debt, layout.names)
    return JointDefaultInputs(
        names=list(layout.names),
        time_column=sample.time_column(),
        times=_times(selected, sample),
        equity=layout.matrix(equity),
        debt=debt,
        cds_spread=_read_spreads(sample, layout),
        rate=rate,
        rates=rates_by_date(sample, layout, request.rate, level) if request.financing else None,
        share_price=None if prices is None else layout.matrix(prices),
        warnings=sample.warnings,
        settings=selected.settings,
    )


def observe(
    request: JointDefaultCalibrate, table: Table, period: Period, names: Sequence[str]
) -> np.ndarray:
    """Each firm's equity at the end of a backtest's period."""
    closing = closing_values(table, request.data, ROLES, "equity", period, names)
    return np.where(closing > 0, closing, np.nan)


def _times(selected: Sample, sample: Sample) -> np.ndarray:
    """Years since the first equity, on the clock of all `selected` rows, blank ones too."""
    years = np.append(0.0, np.cumsum(selected.steps))[np.isin(selected.grid, sample.grid)]
    steps, (least, most) = np.diff(years), _STEPS
    if not ((steps >= least) & (steps <= most)).all():
        raise ProblemError(
            "invalid_value",
            f"Each step from one {sample.timeline.role} to the next must be from {least:g} to "
            f"{most:g} years. Correct the times, or set data.periods_per_year.",
        )
    return years - years[0]


def _read_debts(sample: Sample, layout: LongPanel, options: DebtOptions) -> np.ndarray:
    debt = np.full(layout.rows.shape, np.nan)

    def read(firm: int, own: Sample) -> None:
        debt[layout.rows[:, firm] != HOLE, firm] = read_debt(own, options)

    _each_firm(sample, layout, read)
    return debt


def _warn_of_stale_feeds(selected: Sample, layout: LongPanel) -> None:
    """For the firms that are seen on the last date. The others are in no probability."""
    current = {name for name, row in zip(layout.names, layout.rows[-1], strict=True) if row != HOLE}
    every = long_panel(selected)
    _each_firm(
        selected,
        every,
        lambda firm, own: every.names[firm] in current and warn_of_stale_equity(own),
    )


def _each_firm(sample: Sample, layout: LongPanel, read: Callable[[int, Sample], object]) -> None:
    """Reads each firm's rows apart, and gives each kind of warning once, naming the firms."""
    by_firm = {}
    for firm, (name, rows) in enumerate(zip(layout.names, layout.rows.T, strict=True)):
        own = replace(sample.keep(rows[rows != HOLE]), warnings=[])
        read(firm, own)
        by_firm[name] = [Notice(code=w.code, message=f"{name}: {w.message}") for w in own.warnings]
    sample.warnings.extend(once_each(by_firm))


def _read_spreads(sample: Sample, layout: LongPanel) -> np.ndarray | None:
    if not sample.has("cds_spread"):
        return None
    spreads = sample.numbers("cds_spread")
    sample.require("cds_spread", ~((spreads < 0) | (spreads > 100)), "be from 0 to 1,000,000 bp")
    return layout.matrix(spreads)
