"""Covariates: columns by header, whose units are never converted, and their means over periods.

Time here is in years of twelve equal months, and a year bears the number of its end: the end of
2008 is 2008.0, as in a column `year`. So the quarters of a year weigh alike.
"""

from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from service.schemas.common import Name, Schema
from service.schemas.problems import ProblemError
from service.tables.core.columns import DAY, show
from service.tables.core.table import Table, fold, quote
from service.tables.selection.sample import Sample

MAX_COVARIATES = 50
# In years: well under a day, and well over rounding.
SLACK = 1e-6

Lag = Annotated[int, Field(ge=0, le=120)]


class CovariateOptions(Schema):
    """The fields of a calibration that takes covariates."""

    covariates: Annotated[list[Name], Field(max_length=MAX_COVARIATES)] = []
    """The headers of the covariates, in the data or in a joined dataset. Their units are never
    converted. A joined one is its mean over each period."""
    covariate_lag: Lag = 0
    """A period takes a joined covariate from this many periods earlier."""

    @model_validator(mode="after")
    def _covariates_are_distinct(self) -> Self:
        if len(set(map(fold, self.covariates))) < len(self.covariates):
            raise ValueError("covariates lists a header twice")
        return self


@dataclass(frozen=True)
class Series:
    """A covariate's values in time order. Each covers the stretch that ends at its time."""

    header: str
    times: np.ndarray
    values: np.ndarray

    def until(self, end: float) -> "Series":
        """What was known at a time."""
        known = self.times <= end + SLACK
        return Series(self.header, self.times[known], self.values[known])

    def means(self, edges: np.ndarray) -> np.ndarray:
        """The mean of the values dated in each period (edges[i], edges[i + 1]].

        A period with none takes the value that covers it, as a month takes its quarter's. The last
        value holds until the next is due. Any other period gets NaN.
        """
        if not self.times.size:
            return np.full(len(edges) - 1, np.nan)
        cuts = self.times.searchsorted(edges + SLACK)
        counts = np.diff(cuts)
        sums = np.add.reduceat(np.append(self.values, 0.0), cuts)[:-1]
        nearest = np.minimum(cuts[1:], len(self.times) - 1)
        gaps = np.abs(self.times[nearest] - edges[1:])
        covered = gaps < usual_step(self.times) - np.diff(edges) / 2
        covering = np.where(covered, self.values[nearest], np.nan)
        return np.where(counts > 0, sums / np.maximum(counts, 1), covering)

    def ahead(self, edges: np.ndarray) -> np.ndarray:
        """As `means`, for periods that reach past the last value, which is then held."""
        means = self.means(edges)
        return np.where(np.isnan(means), self.values[-1], means)


def calendar_years(moments: np.ndarray) -> np.ndarray:
    """The ends of dates, as this module counts time. Times in years stay as they are."""
    if moments.dtype != DAY:
        return moments
    months = moments.astype("datetime64[M]")
    first = months.astype(DAY)
    share = (moments + 1 - first) / ((months + 1).astype(DAY) - first)
    return 1969 + (months.astype(np.int64) + share) / 12


def usual_step(times: np.ndarray) -> float:
    """The median gap between sorted, distinct times; 0 for a single one."""
    return float(np.median(np.diff(times))) if len(times) > 1 else 0.0


def is_joined(table: Table, header: str) -> bool:
    """Whether `data.join` added the column."""
    return table.columns[header].joined_rows is not None


def covariate_column(table: Table, header: str) -> np.ndarray:
    """The numbers in every row of the table, with NaN for a blank."""

    def read() -> np.ndarray:
        column = table.columns[header]
        values = column.numbers()
        if (unreadable := column.unreadable(values)).any():
            position = int(unreadable.argmax())
            raise ProblemError(
                "unreadable_cell",
                f"The covariate {quote(header)} holds {quote(column.cell(position))} in "
                f"{table.place(position, header)}, which is not a number.",
            )
        return values

    return table.cached(("covariate", header), read)


def common_series(sample: Sample, header: str) -> Series | None:
    """A column as one series, from the whole table. None if it differs between a date's rows."""

    def read() -> Series | None:
        values = covariate_column(sample.table, header)
        given = ~np.isnan(values)
        moments, index = np.unique(sample.timeline.by_row[given], return_inverse=True)
        by_moment = np.empty(len(moments))
        by_moment[index] = values[given]
        if not np.array_equal(by_moment[index], values[given]):
            return None
        return Series(header, calendar_years(moments), by_moment)

    return sample.table.cached(("series", header, sample.timeline), read)


def read_series(sample: Sample, wanted: str, until: float) -> Series:
    """A covariate that all names share, as it was known at the time `until`."""
    header = sample.table.header(wanted, "covariates")
    series = common_series(sample, header)
    if series is None:
        raise ProblemError(
            "invalid_value",
            f"The covariate {quote(header)} differs between the rows of one date. Here it must be "
            "one series for all names, such as a macroeconomic one added with data.join.",
        )
    return series.until(until)


def period_means(series: Series, edges: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """`Series.means`, refused where one is missing. `labels` name the periods to the user."""
    means = series.means(edges)
    if (missing := np.flatnonzero(np.isnan(means))).size:
        others = f", nor for {len(missing) - 1:,} more" if len(missing) > 1 else ""
        raise ProblemError(
            "missing_value",
            f"The covariate {quote(series.header)} has no value for the period of "
            f"{show(labels[missing[0]])}{others}, allowing for covariate_lag. Send more of it, or "
            "leave those periods out with data.start and data.end.",
        )
    return means
