"""The data of `joint-default`: several firms' equity and debt, on the dates of all of them."""

from dataclasses import dataclass, replace

import numpy as np

from service.models.joint_default.inputs.coverage import (
    check_calibration,
    check_evaluation,
    check_size,
)
from service.models.joint_default.requests import (
    JointDefaultCalibrate,
    JointDefaultEvaluate,
)
from service.models.joint_default.roles import ROLES
from service.models.shared.debt import read_debt, read_rate
from service.models.shared.equity import blank_equity
from service.models.shared.firms import MAX_MONEY, DebtOptions
from service.models.shared.inputs import Inputs
from service.models.shared.leverage import warn_of_leverage
from service.schemas.problems import ProblemError
from service.tables.core.table import Table, listing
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


def prepare(request: Request, table: Table) -> JointDefaultInputs:
    """Checks the data of a calibration, or of an evaluation, whose firms set the order."""
    assert request.data is not None
    selected = select(table, request.data, ROLES)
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
    warn_of_leverage(sample, layout.matrix(equity) / debt, layout.names)
    return JointDefaultInputs(
        names=list(layout.names),
        time_column=sample.time_column(),
        times=_times(selected, sample),
        equity=layout.matrix(equity),
        debt=debt,
        cds_spread=_read_spreads(sample, layout),
        rate=_last_rate(sample, request.rate),
        warnings=sample.warnings,
        settings=selected.settings,
    )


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
    """Reads each firm's debt apart, and gives each kind of warning once, naming the firms."""
    if not (sample.has("short_term_debt") or sample.has("long_term_debt")):
        sample.header("debt")
    debt = np.full(layout.rows.shape, np.nan)
    notices: dict[str, dict[str, str]] = {}
    for firm, (name, rows) in enumerate(zip(layout.names, layout.rows.T, strict=True)):
        own = replace(sample.keep(rows[rows != HOLE]), warnings=[])
        debt[rows != HOLE, firm] = read_debt(own, options)
        for notice in own.warnings:
            notices.setdefault(notice.code, {})[name] = notice.message
    for code, messages in notices.items():
        (first, message), *others = messages.items()
        also = f" Likewise for {listing(name for name, _ in others)}." if others else ""
        sample.warn(code, f"{first}: {message}{also}")
    return debt


def _read_spreads(sample: Sample, layout: LongPanel) -> np.ndarray | None:
    if not sample.has("cds_spread"):
        return None
    spreads = sample.numbers("cds_spread")
    sample.require("cds_spread", ~((spreads < 0) | (spreads > 100)), "be from 0 to 1,000,000 bp")
    return layout.matrix(spreads)


def _last_rate(sample: Sample, rate: float | None) -> float | None:
    if rate is None and not sample.has("rate"):
        return None
    last = sample.keep(sample.moments == sample.moments[-1])
    if rate is None:
        # A rate that stands on only one firm's row of a date holds for all of them.
        given = ~np.isnan(last.numbers("rate"))
        last = last.keep(given) if given.any() else last
    rates = read_rate(last, rate)
    if np.ptp(rates) == 0:
        return float(rates[0])
    sample.warn(
        "rates_differ",
        f"On the last date the firms' rates run from {rates.min():.2%} to {rates.max():.2%}. "
        "Their mean sets every default point; set rate to choose another.",
    )
    return float(rates.mean())
