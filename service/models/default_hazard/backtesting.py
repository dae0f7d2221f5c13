"""What a backtest of `default-hazard` knows at an origin, and what it then observes.

A period's cohort is formed at its start. So the next period's obligors, and each one's own
covariates, are known at the origin. Its defaults are not, nor is any covariate that is joined or
that all rows share.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from service.models.default_hazard.inputs import outcomes, select_rows
from service.models.default_hazard.inputs.periods import Periods, read_periods
from service.models.default_hazard.requests import DefaultHazardCalibrate
from service.models.shared.backtesting import Backtesting, Period
from service.models.shared.books.book import find_labels
from service.models.shared.covariates import SLACK, common_series, is_joined
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK, DAY, Column, Text
from service.tables.core.table import Table
from service.tables.selection.sample import Sample


def known(request: DefaultHazardCalibrate, table: Table, period: Period) -> Table:
    sample, _, ahead = _around(request, table, period)
    kept = _by_origin(sample.timeline.by_row, period)
    coming = np.zeros(len(table), bool)
    coming[sample.positions[ahead == 1]] = True
    rows = np.flatnonzero(kept | coming)
    cut = table.take(rows)
    # Whether the rows share a covariate is judged on the past alone.
    data = request.data.model_copy(update={"start": None, "end": None})
    past = select_rows(table.take(np.flatnonzero(kept)), data)
    headers = [table.header(header, "covariates") for header in request.headers()]
    hidden = [h for h in headers if is_joined(table, h) or common_series(past, h) is not None]
    blanked = {
        h: _blank(cut.columns[h], coming[rows]) for h in (sample.header("defaults"), *hidden)
    }
    return Table({**cut.columns, **blanked}, cut.rows)


def observe(
    request: DefaultHazardCalibrate, table: Table, period: Period, names: Sequence[str]
) -> np.ndarray:
    """A firm that leaves without a default has survived. Over several periods, a segment's count
    is its first cohort times the cumulative default rate of them all."""
    sample, periods, ahead = _around(request, table, period)
    count = round(period.years / periods.years)
    within = (ahead >= 1) & (ahead <= count)
    sample, ahead = sample.keep(within), ahead[within]
    obligors, defaults = outcomes.read_counts(sample)
    firms = outcomes.read_firms(sample)
    units = firms or outcomes.read_segments(sample)
    places = units.spread(find_labels(units.labels, names), np.int64(BLANK))
    cells = (places * count + ahead - 1)[places != BLANK]
    at_risk, failed = (
        np.bincount(cells, values[places != BLANK], len(names) * count).reshape(-1, count)
        for values in (obligors, defaults)
    )
    if firms:
        return np.where(at_risk[:, 0] > 0, failed.sum(axis=1), np.nan)
    rates = failed / np.where(at_risk > 0, at_risk, np.nan)
    return np.rint(at_risk[:, 0] * (1 - np.prod(1 - rates, axis=1)))


def _around(
    request: DefaultHazardCalibrate, table: Table, period: Period
) -> tuple[Sample, Periods, np.ndarray]:
    """The rows, and how many periods after the origin each one is."""

    def read() -> tuple[Sample, Periods]:
        sample = select_rows(table, request.data)
        return sample, read_periods(sample)

    sample, periods = table.cached("periods of a backtest", read)
    count = period.years / periods.years
    if abs(count - max(round(count), 1)) > 0.05:
        raise ProblemError(
            "invalid_request",
            f"horizon is {period.years:g} years, but defaults are known only by periods of "
            f"{periods.years:.4g} years. Set it to a whole number of those.",
        )
    last = periods.of_row[_by_origin(sample.moments, period)].max(initial=-1)
    return sample, periods, periods.of_row - last


def _by_origin(moments: np.ndarray, period: Period) -> np.ndarray:
    return moments <= (period.origin if moments.dtype == DAY else period.origin + SLACK)


def _blank(column: Column, rows: np.ndarray) -> Column:
    values, written = column.values, column.written
    return replace(
        column,
        values=None if values is None else np.where(rows, np.nan, values),
        written=written and Text(np.where(rows, np.int32(BLANK), written.codes), written.labels),
    )


BACKTESTING = Backtesting(
    baseline="no hidden factor", score="count_log_score", observe=observe, known=known
)
