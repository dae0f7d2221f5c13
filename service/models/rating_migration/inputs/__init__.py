"""Reads ratings in any of their layouts, and refuses those that tell no rate or cannot happen."""

from dataclasses import replace

import numpy as np

from service.models.rating_migration.inputs.actions import read_actions
from service.models.rating_migration.inputs.checks import require_estimable, require_possible
from service.models.rating_migration.inputs.counts import read_counts, within_window
from service.models.rating_migration.inputs.periods import MONTH
from service.models.rating_migration.inputs.prepared import RatingMigrationInputs
from service.models.rating_migration.inputs.snapshots import (
    read_snapshots,
    warn_if_snapshots,
    warn_of_lost_defaults,
)
from service.models.rating_migration.inputs.source import RatingRequest, Source, open_source
from service.models.rating_migration.inputs.unused import warn_of_unused
from service.models.rating_migration.requests import RatingMigrationCalibrate
from service.models.shared.covariates import calendar_years, period_means, read_series
from service.models.shared.observation import observe
from service.schemas.problems import ProblemError
from service.tables.core.table import Table
from service.tables.selection.sample import Sample

__all__ = ["RatingMigrationInputs", "prepare"]


def prepare(request: RatingRequest, table: Table) -> RatingMigrationInputs:
    source, scale = open_source(request, table), request.applied_scale()
    sample = source.sample
    if source.is_counts:
        inputs = read_counts(within_window(sample, request), request, scale)
    else:
        inputs = _read(source, request)
    if source.is_snapshots:
        warn_of_lost_defaults(sample, inputs, scale)
    if isinstance(request, RatingMigrationCalibrate):
        require_estimable(inputs, request, sample)
    else:
        require_possible(inputs, request, source)
    settings = {"observation": "snapshots" if source.is_snapshots else "actions"}
    return replace(
        _with_covariates(inputs, request, sample),
        warnings=sample.warnings,
        settings={**sample.settings, **settings, **inputs.settings},
    )


def _read(source: Source, request: RatingRequest) -> RatingMigrationInputs:
    scale, period = request.applied_scale(), request.holding_years or request.period_years
    sample, histories = source.rows, source.histories
    sample.warnings.extend(histories.warnings)
    window = observe(sample, None, request.until, continuous=not source.is_snapshots)
    warn_of_unused(sample, window.rows.stop, scale, request.pool_agencies)
    if source.is_snapshots:
        inputs = read_snapshots(sample, histories, window, scale, period)
    else:
        if isinstance(request, RatingMigrationCalibrate):
            window.require_length()
            if request.dynamics == "cycle" or request.covariates:
                period = period or MONTH
        else:
            period = request.holding_years
        warn_if_snapshots(sample, histories, window)
        inputs = read_actions(sample, histories, window, scale, period)
    return replace(inputs, settings=window.settings)


def _with_covariates(
    inputs: RatingMigrationInputs, request: RatingRequest, sample: Sample
) -> RatingMigrationInputs:
    headers, lag = request.applied_covariates()
    if not headers or not inputs.seen.issuer_years.any():
        return inputs
    if inputs.end is None:
        raise ProblemError("missing_column", "Covariates need dates, and these counts have none.")
    periods = inputs.periods
    assert periods is not None
    end = float(calendar_years(np.array([inputs.end]))[0])
    series = [read_series(sample, header, end) for header in headers]
    edges, labels = periods.edges - lag * periods.years, periods.bounds[1:]
    means = np.column_stack([period_means(each, edges, labels) for each in series])
    ahead = edges[-1] + periods.years * np.arange(lag + 1)
    known = {
        header: [*(each.ahead(ahead).tolist() if lag else ()), float(each.values[-1])]
        for header, each in zip(headers, series, strict=True)
    }
    return replace(inputs, covariates=means, covariates_ahead=known)
