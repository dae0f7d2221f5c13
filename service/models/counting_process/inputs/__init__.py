"""A record of events, or of totals for periods, and what followed a forecast made from it."""

from collections.abc import Sequence

import numpy as np

from service.models.counting_process.inputs.columns import (
    CountingProcessInputs,
    Request,
    read_counts,
    too_many_types,
)
from service.models.counting_process.inputs.events import read_events
from service.models.counting_process.inputs.snapshots import period_of, read_snapshots
from service.models.counting_process.requests import CountingProcessCalibrate, check_exposure
from service.models.counting_process.roles import ROLES, SNAPSHOT_ROLES
from service.models.shared.backtesting import Period
from service.schemas.problems import ProblemError
from service.tables.core.table import Table, quote
from service.tables.selection.by_role import select
from service.tables.selection.sample import Sample

__all__ = ["CountingProcessInputs", "Request", "events_in", "prepare"]

MAX_FITTED_TYPES = 100
# Events per year and unit of exposure. A regime's rate may be 10,000 times this.
MAX_POOLED_RATE = 1e8


def prepare(request: Request, table: Table) -> CountingProcessInputs:
    history = _history(request, table)
    if request.depleting and not history.has("exposure"):
        raise ProblemError(
            "missing_column",
            "With depleting, each event removes one from the exposure, but the data has none. "
            "Name its column with data.roles.exposure, or set depleting to false.",
        )
    read = read_snapshots if request.observation == "snapshots" else read_events
    inputs = read(request, history)
    try:
        check_exposure(request.exposure, inputs.type_names)
    except ValueError as error:
        raise ProblemError("invalid_request", f"{error}.") from None
    if isinstance(request, CountingProcessCalibrate):
        _require_estimable(inputs, request)
    return inputs


def events_in(request: Request, table: Table, period: Period, names: Sequence[str]) -> np.ndarray:
    """The count of all types in a backtest's period; unknown if totals do not cover just that."""
    history, totals = _history(request, table), request.observation == "snapshots"
    counts = read_counts(history, blank=int(not totals))[period.holds(history.moments)]
    covered = period_of(request, history) * period.holds(history.grid).sum() if totals else None
    known = covered is None or abs(covered / period.years - 1) < 0.05
    return np.array([counts.sum() if known else np.nan])


def _history(request: Request, table: Table) -> Sample:
    assert request.data is not None
    roles = SNAPSHOT_ROLES if request.observation == "snapshots" else ROLES
    return select(table, request.data, roles, events=True).whole()


def _require_estimable(inputs: CountingProcessInputs, request: CountingProcessCalibrate) -> None:
    names = inputs.type_names
    if request.latent == "markov" and len(names) > MAX_FITTED_TYPES:
        raise too_many_types(len(names), MAX_FITTED_TYPES)
    events = np.bincount(inputs.types.clip(min=0), inputs.counts, len(names))
    if request.latent == "gamma" and not events.any():
        raise ProblemError("no_events", "The data has no event, so it tells no law of the rates.")
    exposure_years = (inputs.steps @ inputs.exposure)[inputs.pools]
    if (fast := np.flatnonzero(events > MAX_POOLED_RATE * exposure_years)).size:
        raise ProblemError(
            "rate_too_high",
            f"The type {quote(names[fast[0]])} has {events[fast[0]]:,.0f} events in "
            f"{exposure_years[fast[0]]:.3g} years of exposure. Check that time is in years, and "
            "state the exposure in smaller units.",
        )
