"""The history of an index: spreads of one maturity or several, defaults, and rolls."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from service.models.cds_index.inputs.tenors import is_long, rows_at, warn_of_other_tenors
from service.models.cds_index.parameters import MAX_STEPS
from service.models.cds_index.requests import CdsIndexCalibrate, CdsIndexEvaluate
from service.models.cds_index.roles import ROLES, SPREAD
from service.models.shared.backtesting import Period
from service.models.shared.inputs import Inputs
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK, show
from service.tables.core.table import Table, quote
from service.tables.selection.by_role import select
from service.tables.selection.sample import Sample

Request = CdsIndexCalibrate | CdsIndexEvaluate

# A week of equal quotes; a holiday weekend makes three.
STALE_RUN = 5
STEPS_PER_REGIME = 5
SMALLEST_SPREAD, LARGEST_SPREAD = 1e-8, 10.0

# With `maturities` the request names the columns, and the role only carries their unit.
_CURVE_ROLES = [
    replace(role, synonyms=(), sole=False) if role is SPREAD else role for role in ROLES
]


@dataclass(frozen=True, kw_only=True)
class CdsIndexInputs(Inputs):
    """The rows that have a spread at the main maturity, oldest first."""

    time_column: dict[str, np.ndarray]
    # [row, maturity], as decimals, from the shortest maturity to the longest; NaN for a blank.
    spreads: np.ndarray
    defaults: np.ndarray
    # For each step: its years, and whether it enters the likelihood.
    steps: np.ndarray
    counted: np.ndarray

    def when(self, row: int) -> str:
        """A row's date or time, for a message."""
        ((role, moments),) = self.time_column.items()
        return f"{'on' if role == 'date' else 'at time'} {show(moments[row])}"


def prepare(request: Request, table: Table) -> CdsIndexInputs:
    """Checks the data, and returns its arrays."""
    window, headers, spreads = _read_quotes(request, table)
    if len(window) > MAX_STEPS + 1:
        raise ProblemError(
            "too_many_rows",
            f"This model takes at most {MAX_STEPS + 1:,} rows, and the selected data has "
            f"{len(window):,}. Narrow data.start and data.end.",
        )
    quoted = _quoted_rows(window, spreads[:, request.anchor], headers[request.anchor])
    sample, spreads = window.keep(quoted), spreads[quoted]
    rolls = _rolls(request, sample)
    inputs = CdsIndexInputs(
        time_column=sample.time_column(),
        spreads=spreads,
        defaults=_defaults(request, sample, rolls),
        steps=window.steps if quoted.all() else np.diff(window.years[quoted]),
        counted=~(rolls & request.exclude_rolls),
        warnings=window.warnings,
        settings=window.settings,
    )
    if isinstance(request, CdsIndexCalibrate):
        _require_enough(request, inputs, headers)
    for header, column in zip(headers, spreads.T, strict=True):
        _warn_of_stale_quotes(sample, header, column)
    return inputs


def observe(request: Request, table: Table, period: Period, names: Sequence[str]) -> np.ndarray:
    """The spread at `maturity` when a backtest's period ends."""
    window, _, spreads = _read_quotes(request, table)
    return period.closing(window.grid, spreads[:, [request.anchor]])


def _read_quotes(request: Request, table: Table) -> tuple[Sample, list[str], np.ndarray]:
    """A row for each date, and the header and the spreads [row, maturity] of each maturity."""
    assert request.data is not None
    window = select(table, request.data, _CURVE_ROLES if request.maturities else ROLES)
    if is_long(window):
        return _read_tenors(request, select(table, request.data, ROLES))
    window.require_one_series()
    if request.maturities is None:
        warn_of_other_tenors(window, request.maturity)
    headers = _headers(request, window)
    return window, headers, np.column_stack([_read_spreads(window, header) for header in headers])


def _read_tenors(request: Request, whole: Sample) -> tuple[Sample, list[str], np.ndarray]:
    header, window = whole.header("spread"), rows_at(whole, request.maturity)
    spreads = np.full((len(window), len(request.curve)), np.nan)
    for column, years in zip(spreads.T, request.curve.values(), strict=True):
        rows = rows_at(whole, years)
        rows = rows.keep(np.isin(rows.moments, window.moments))
        column[window.moments.searchsorted(rows.moments)] = _read_spreads(rows, header)
    tenors = ", ".join(f"{years:g}" for years in request.curve.values())
    whole.warn(
        "tenors_chosen",
        f"The data has a row for each date and tenor. Those of {tenors} years were used, on the "
        f"dates that have {request.maturity:g} years. Choose others with maturity and maturities.",
    )
    return window, [header] * len(request.curve), spreads


def _headers(request: Request, sample: Sample) -> list[str]:
    if request.maturities is None:
        return [_spread_header(sample)]
    if "spread" in sample.data.roles:
        raise ProblemError(
            "invalid_request", "maturities names the columns of spreads. Remove data.roles.spread."
        )
    headers = [sample.table.header(column, "maturities") for column in request.curve]
    if len(set(headers)) < len(headers):
        raise ProblemError("invalid_request", "maturities names one column twice. Give each once.")
    return headers


def _spread_header(sample: Sample) -> str:
    try:
        return sample.header("spread")
    except ProblemError as error:
        advice = 'For a curve, map the columns to years with maturities: {"3Y": 3, "5Y": 5}.'
        raise ProblemError(error.problem.code, f"{error} {advice}") from None


def _read_spreads(sample: Sample, header: str) -> np.ndarray:
    spreads = sample.column(header, "spread")
    sample.require(header, ~(spreads <= 0), "be positive")
    sample.require(
        header,
        ~((spreads < SMALLEST_SPREAD) | (spreads > LARGEST_SPREAD)),
        "be a spread from 0.0001 to 100,000 bp",
    )
    return spreads


def _quoted_rows(sample: Sample, spreads: np.ndarray, header: str) -> np.ndarray:
    quoted = ~np.isnan(spreads)
    if not quoted.any():
        raise ProblemError("no_rows", f"The column {quote(header)} is blank in every selected row.")
    if not quoted.all():
        sample.warn(
            "blank_rows",
            f"The column {quote(header)} is blank in {np.count_nonzero(~quoted):,} of the rows, "
            f"first in {sample.place(int(quoted.argmin()), header)}. They were left out, and the "
            "steps across them are longer.",
        )
    return quoted


def _rolls(request: Request, sample: Sample) -> np.ndarray:
    """Which steps end in a new series. A blank leaves the series as it was."""
    if not sample.has("series") and not request.exclude_rolls:
        return np.zeros(len(sample) - 1, bool)
    codes = sample.text("series").codes
    if request.exclude_rolls:
        sample.require("series", codes != BLANK, "be given for exclude_rolls")
    known = np.flatnonzero(codes != BLANK)
    rolls = np.zeros(len(sample) - 1, bool)
    rolls[known[1:] - 1] = np.diff(codes[known]) != 0
    if rolls.any() and not request.exclude_rolls:
        sample.warn(
            "index_rolls",
            f"The index rolls to a new series on {np.count_nonzero(rolls):,} of the dates, and "
            "each jump counts as news about the economy. Set exclude_rolls to leave them out of "
            "the likelihood.",
        )
    return rolls


def _defaults(request: Request, sample: Sample, rolls: np.ndarray) -> np.ndarray:
    if not sample.has("defaults"):
        return np.zeros(len(sample))
    defaults = sample.numbers("defaults")
    sample.require(
        "defaults",
        (defaults >= 0) & (defaults <= request.portfolio_size) & (defaults == np.round(defaults)),
        f"be a whole number from 0 to portfolio_size, {request.portfolio_size}",
    )
    sample.require(
        "defaults",
        np.append(True, (np.diff(defaults) >= 0) | rolls),
        "be a running count, which falls only when the series changes",
    )
    return defaults


def _require_enough(request: CdsIndexCalibrate, inputs: CdsIndexInputs, headers: list[str]) -> None:
    needed = STEPS_PER_REGIME * request.regimes
    for header, spreads in zip(headers, inputs.spreads.T, strict=True):
        usable = np.count_nonzero(~np.isnan(spreads[1:]) & inputs.counted) + 1
        if usable <= needed:
            raise ProblemError(
                "too_few_rows",
                f"A calibration of {request.regimes} regimes needs at least {needed + 1} quotes, "
                f"and the column {quote(header)} has too few in the selected data. "
                "Send more rows, or widen data.start and data.end.",
            )
    if not np.diff(inputs.spreads[:, request.anchor])[inputs.counted].any():
        raise ProblemError(
            "constant_series",
            f"The column {quote(headers[request.anchor])} never moves, so it says nothing about "
            "the regimes. Check the column, or widen data.start and data.end.",
        )


def _warn_of_stale_quotes(sample: Sample, header: str, spreads: np.ndarray) -> None:
    firsts = np.flatnonzero(np.append(True, spreads[1:] != spreads[:-1]))
    runs = np.diff(firsts, append=len(spreads))
    if runs.max() >= STALE_RUN:
        sample.warn(
            "stale_values",
            f"The column {quote(header)} repeats one quote {runs.max():,} times from "
            f"{sample.place(int(firsts[runs.argmax()]), header)}; runs of {STALE_RUN} or more hold "
            f"{runs[runs >= STALE_RUN].sum():,} of its {len(spreads):,} rows. The model reads them "
            "as a calm market. If they are stale, blank them.",
        )
