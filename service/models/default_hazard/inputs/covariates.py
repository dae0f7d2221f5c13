"""Each row's covariates, and what is known of them for the periods to come."""

from dataclasses import dataclass

import numpy as np

from service.models.default_hazard.inputs.periods import Periods
from service.models.shared.covariates import (
    SLACK,
    Series,
    calendar_years,
    common_series,
    covariate_column,
    is_joined,
    period_means,
)
from service.schemas.problems import ProblemError
from service.tables.core.table import quote
from service.tables.selection.sample import Sample


@dataclass(frozen=True)
class Covariate:
    """[row], with NaN for a blank."""

    values: np.ndarray
    # Each row's value for the first period that is forecast.
    coming: np.ndarray
    # Of a covariate that all rows share: its values from that period on. The last one holds.
    path: np.ndarray | None = None


@dataclass(frozen=True)
class CovariateReader:
    sample: Sample
    periods: Periods
    # The rows whose outcome is known.
    known: np.ndarray
    # The first period that is forecast.
    first: int
    lag: int

    def read(self, wanted: str, may_be_shared: bool) -> Covariate:
        sample = self.sample
        header = sample.table.header(wanted, "covariates")
        if header in (sample.headers.get("defaults"), sample.headers.get("segment")):
            raise ProblemError(
                "invalid_request",
                f"The column {quote(header)} holds the defaults or the segment, so it cannot be a "
                "covariate. For a numeric grade as a covariate, set data.roles.segment to null.",
            )
        series = common_series(sample, header)
        if is_joined(sample.table, header):
            return self._joined_by_owner(header) if series is None else self._joined(series)
        values = covariate_column(sample.table, header)[sample.positions]
        given = values[~np.isnan(values)]
        shared = series is not None and may_be_shared and given.size
        return Covariate(values, values, given[-1:] if shared else None)

    def _joined(self, series: Series) -> Covariate:
        periods, lag = self.periods, self.lag
        # A value dated on the month's last day belongs to a row dated on its last trading day.
        series = series.until(max(periods.ends[-1], calendar_years(periods.moments)[-1]))
        means = series.means(periods.edges(-lag, periods.used[-1] + 1))
        needed = np.unique(periods.of_row[self.known]) if self.known.any() else periods.used[-1:]
        for period in needed[np.isnan(means[needed])][:1]:
            if self.known.any() or not series.times.size:
                labels = periods.moments[periods.used == period]
                period_means(series, periods.edges(period - lag, 1), labels)
        path = series.ahead(periods.edges(self.first - lag, lag + 1))
        return Covariate(means[periods.of_row], np.full(len(self.sample), path[0]), path)

    def _joined_by_owner(self, header: str) -> Covariate:
        """The means of each firm's, or each segment's, own values."""
        sample, periods = self.sample, self.periods
        by_firm = sample.has("name") and not sample.has("obligors")
        owners = sample.table.text(sample.header("name" if by_firm else "segment")).codes
        values = covariate_column(sample.table, header)
        count = periods.used[-1] + self.lag + 2
        edges = periods.edges(-self.lag, count - 1)
        places = edges.searchsorted(calendar_years(sample.timeline.by_row) - SLACK) - 1
        given = ~np.isnan(values) & (places >= 0) & (places < count - 1)
        cells, index = np.unique(
            (owners.astype(np.int64) * count + places)[given], return_inverse=True
        )
        means = np.append(np.bincount(index, values[given]) / np.bincount(index), np.nan)
        cells = np.append(cells, -1)
        own = owners[sample.positions].astype(np.int64) * count

        def look_up(wanted: np.ndarray, oldest: np.ndarray) -> np.ndarray:
            found = cells[:-1].searchsorted(wanted, "right") - 1
            return np.where(cells[found] >= oldest, means[found], np.nan)

        rows = own + periods.of_row
        return Covariate(look_up(rows, rows), look_up(own + self.first, own))
