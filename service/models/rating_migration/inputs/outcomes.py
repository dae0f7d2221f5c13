"""What followed an origin of a backtest: the defaults among the issuers that were rated at it."""

from collections.abc import Sequence

import numpy as np

from service.models.rating_migration.inputs.counts import read_counts
from service.models.rating_migration.inputs.source import Source, open_source
from service.models.rating_migration.requests import RatingMigrationCalibrate
from service.models.shared.backtesting import Period
from service.tables.core.table import Table


def observe_defaults(
    request: RatingMigrationCalibrate, table: Table, period: Period, names: Sequence[str]
) -> np.ndarray:
    """1 for each issuer that defaults in the period before any withdrawal; for counts, whose names
    are the ratings, each one's defaults."""
    source = table.cached(
        ("outcomes", request.model_dump_json()), lambda: open_source(request, table)
    )
    if source.is_counts:
        return _counted(source, request, period, names)
    histories, default = source.histories, request.applied_scale().default
    rows = np.flatnonzero(period.holds(source.rows.moments[histories.rows]))
    rows = rows[histories.ratings[rows] >= default]
    issuers, firsts = np.unique(histories.issuers[rows], return_index=True)
    defaulted = {histories.names[k] for k in issuers[histories.ratings[rows[firsts]] == default]}
    return np.array([name in defaulted for name in names], float)


def _counted(
    source: Source, request: RatingMigrationCalibrate, period: Period, names: Sequence[str]
) -> np.ndarray:
    """Counts follow nobody past one period, so a longer horizon has no outcome."""
    sample, scale = source.sample.keep(period.holds(source.sample.moments)), request.applied_scale()
    if len(sample.grid) != 1:
        return np.full(len(names), np.nan)
    seen = read_counts(sample, request, scale).seen
    return seen.moves[[scale.ratings.index(name) for name in names], -1].astype(float)
