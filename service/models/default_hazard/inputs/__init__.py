"""From a table of counts, or of firms' rows, to a history and the cohort that is forecast."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from service.models.default_hazard.inputs import outcomes
from service.models.default_hazard.inputs.covariates import Covariate, CovariateReader
from service.models.default_hazard.inputs.periods import Periods, read_periods
from service.models.default_hazard.parameters import ALL
from service.models.default_hazard.requests import DefaultHazardCalibrate, DefaultHazardEvaluate
from service.models.default_hazard.roles import ROLES
from service.models.shared.books.book import find_labels
from service.models.shared.inputs import Inputs
from service.models.shared.scenarios import Scenarios, read_scenarios
from service.schemas.data import Selection
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK, DAY, Column, Text
from service.tables.core.table import Table, fold, listing
from service.tables.meaning.roles import find_roles
from service.tables.selection.by_role import select
from service.tables.selection.sample import Sample

_Request = DefaultHazardCalibrate | DefaultHazardEvaluate
_FEWEST_PERIODS = {"none": 1, "independent": 2, "autoregressive": 3}


@dataclass(frozen=True)
class Rows:
    """Cohorts or firms. `covariates` is [row, covariate], in the order of the request's headers."""

    segments: Text
    covariates: np.ndarray
    obligors: np.ndarray
    names: Text | None = None

    def take(self, rows: np.ndarray) -> "Rows":
        names = self.names and self.names.take(rows)
        return Rows(self.segments.take(rows), self.covariates[rows], self.obligors[rows], names)


@dataclass(frozen=True, kw_only=True)
class DefaultHazardInputs(Inputs):
    periods: Periods
    # The first period that is forecast. The filter runs through those before it.
    first: int
    # The rows with outcomes, by period and then by segment.
    history: Rows
    row_periods: np.ndarray
    defaults: np.ndarray
    # Those at risk in the first period that is forecast.
    cohort: Rows
    # For each covariate that all rows share, its values from that period on.
    paths: Mapping[str, np.ndarray]
    time_role: str

    @property
    def as_of(self) -> str | None:
        moments = self.periods.moments
        return str(moments[-1]) if moments.dtype == DAY else None


def prepare(request: _Request, table: Table) -> DefaultHazardInputs:
    model = request.parameters if isinstance(request, DefaultHazardEvaluate) else None
    assert request.data is not None
    sample = select_rows(table, request.data, pooled=model is not None and model.segments == [ALL])
    if model is None:
        sample.header("defaults")
    periods = read_periods(sample, model.period_years if model else None)
    outcomes.check_origins(sample, periods)
    obligors, defaults = outcomes.read_counts(sample)
    segments, firms = outcomes.read_segments(sample), outcomes.read_firms(sample)
    if firms is not None:
        outcomes.check_firms(sample, firms, periods, defaults)
    known = outcomes.known_outcomes(sample, periods, defaults)
    last = periods.of_row == periods.used[-1]
    first = int(periods.used[-1]) + bool(known[last].any())
    reader = CovariateReader(sample, periods, known, first, request.covariate_lag)
    covariates = _covariates(request, reader)
    if sample.has("obligors") and all(each.path is not None for each in covariates.values()):
        outcomes.check_cohorts(sample, segments, periods)

    values, coming = np.empty((2, len(sample), len(covariates)))
    for k, each in enumerate(covariates.values()):
        values[:, k], coming[:, k] = each.values, each.coming if each.path is None else each.path[0]
    used = np.flatnonzero(_complete(sample, known, values, "the fit") & (obligors > 0))
    used = used[np.lexsort((segments.codes[used], periods.of_row[used]))]
    history = Rows(segments.take(used).compact(), values[used], obligors[used])
    if isinstance(request, DefaultHazardCalibrate):
        _check_history(request, periods.of_row[used], history, defaults[used])
    fitted = model.segments if model else history.segments.labels
    at_risk = _at_risk(sample, segments, last, defaults, fitted, refuse=model is not None)
    rows = np.flatnonzero(_complete(sample, at_risk, coming, "the forecast"))
    return DefaultHazardInputs(
        periods=periods,
        first=first,
        history=history,
        row_periods=periods.of_row[used],
        defaults=defaults[used],
        cohort=Rows(
            segments.take(rows).compact(),
            coming[rows],
            (obligors * last)[rows],
            firms and firms.take(rows),
        ),
        paths={name: each.path for name, each in covariates.items() if each.path is not None},
        time_role=sample.timeline.role,
        warnings=sample.warnings,
        settings={**sample.settings, "clock": f"periods/{1 / periods.years:.4g}"},
    )


def select_rows(table: Table, data: Selection, *, pooled: bool = False) -> Sample:
    """A table of firms with no time is one period. `pooled` passes over any segments."""
    roles: dict[str, Any] = {**data.roles, "segment": None} if pooled else dict(data.roles)
    headers = table.cached(("hazard", *roles.items()), lambda: find_roles(table, ROLES, roles))
    if "date" in headers:
        roles = {"date": headers["date"]} | roles
    elif "time" not in headers and "name" in headers and data.periods_per_year is None:
        table = Table({**table.columns, "time": Column(np.zeros(len(table)))}, table.rows)
    return select(table, data.model_copy(update={"roles": roles}), ROLES)


def read_macro_scenarios(request: DefaultHazardEvaluate, table: Table) -> Scenarios:
    shared = request.parameters.shared_covariates
    return read_scenarios(request, table, request.headers() if shared is None else shared)


def _covariates(request: _Request, reader: CovariateReader) -> dict[str, Covariate]:
    if isinstance(request, DefaultHazardCalibrate):
        return {header: reader.read(header, True) for header in request.headers()}
    shared, present = (
        request.parameters.shared_covariates,
        set(map(fold, reader.sample.table.columns)),
    )
    covariates, blank = {}, np.full(len(reader.sample), np.nan)
    for header in request.headers():
        given = request.covariate_values.get(header)
        if given is None or fold(header) in present or reader.known.any():
            covariates[header] = reader.read(header, shared is None or header in shared)
        if given is not None:
            read = covariates.get(header, Covariate(blank, blank))
            covariates[header] = replace(read, path=np.atleast_1d(given))
    return covariates


def _complete(sample: Sample, rows: np.ndarray, covariates: np.ndarray, use: str) -> np.ndarray:
    """Those of the rows that have every covariate."""
    if (blank := rows & np.isnan(covariates).any(axis=1)).any():
        sample.warn(
            "blank_covariates",
            f"{np.count_nonzero(blank):,} of {np.count_nonzero(rows):,} rows have a blank "
            f"covariate, and were left out of {use}. The first is "
            f"{sample.place(int(blank.argmax()), sample.timeline.role)}.",
        )
    return rows & ~blank


def _at_risk(
    sample: Sample,
    segments: Text,
    last: np.ndarray,
    defaults: np.ndarray,
    fitted: Sequence[str],
    *,
    refuse: bool,
) -> np.ndarray:
    """The last period's cohorts and each other segment's last; or the last period's survivors."""
    at_risk = last & (defaults != 1)
    if sample.has("obligors"):
        latest = np.zeros(len(segments.labels), int)
        latest[segments.codes] = np.arange(len(sample))
        at_risk = last.copy()
        at_risk[latest] = True
    unknown = find_labels(segments.labels, fitted) == BLANK
    strays = [label for label, stray in zip(segments.labels, unknown, strict=True) if stray]
    if strays and refuse:
        advice = "Leave them out with data.where" if sample.has("segment") else "Add that column"
        raise ProblemError(
            "unknown_name",
            f"The data's segments {listing(strays)} are not among the parameters', which are "
            f"{listing(fitted)}. {advice}, or name it with data.roles.segment.",
        )
    if strays:
        sample.warn("names_left_out", f"With no outcome, and so no forecast: {listing(strays)}.")
    return at_risk & ~unknown[segments.codes]


def _check_history(
    request: DefaultHazardCalibrate, periods: np.ndarray, history: Rows, defaults: np.ndarray
) -> None:
    totals = (
        np.bincount(history.segments.codes, n) for n in (defaults, history.obligors - defaults)
    )
    if not (np.minimum(*totals) > 0).any():
        raise ProblemError(
            "no_defaults",
            f"The rows with an outcome and every covariate hold {defaults.sum():,.0f} defaults "
            f"among {history.obligors.sum():,.0f} obligor-periods. A fit needs a segment with both "
            "a default and a survivor. Send a longer history, or more obligors.",
        )
    count, fewest = np.count_nonzero(np.diff(periods)) + 1, _FEWEST_PERIODS[request.dynamics]
    if count < fewest:
        raise ProblemError(
            "too_few_rows",
            f"A hidden factor that is {request.dynamics} needs at least {fewest} periods, and the "
            f"data has outcomes for {count}. Send more periods, or set dynamics to none.",
        )
