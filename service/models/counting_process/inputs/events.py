"""Events by type, with the exposure in force before each."""

import numpy as np

from service.models.counting_process.inputs.columns import (
    CountingProcessInputs,
    Request,
    read_counts,
    read_exposure,
    read_types,
    warn_of_running_totals,
)
from service.models.counting_process.inputs.snapshots import warn_of_totals
from service.models.counting_process.requests import (
    CountingProcessCalibrate,
)
from service.models.shared.observation import Observation, observe, require_size, steps_between
from service.tables.core.columns import BLANK
from service.tables.core.table import listing
from service.tables.selection.sample import Sample


def read_events(request: Request, history: Sample) -> CountingProcessInputs:
    window = observe(history, request.origin, request.until)
    counts = read_counts(history, blank=1)
    names, types = read_types(history, counts, request)
    warn_of_running_totals(history, counts[window.rows], types[window.rows])
    warn_of_totals(history, counts, request.origin is not None)
    _settle_origin(history, window, counts, request.origin is not None)
    pools = np.arange(len(names)) if history.has("exposure") else np.zeros(len(names), np.int64)
    require_size(len(history), pools[-1] + 1, "types")
    in_force = _exposure_in_force(history, window, names, types, counts, request.depleting)

    # The exposure at a time is that left by the rows before it. The data's first time has no rows
    # before it, so its own stand in.
    moments = history.moments
    inside = moments[window.rows].clip(window.start, window.end)
    before = moments.searchsorted(moments[window.rows])
    if window.start >= moments[0]:
        before[before == 0] = moments.searchsorted(moments[0], "right")
    lead = int(not inside.size or inside[0] > window.start)
    trail = int((inside[-1] if inside.size else window.start) < window.end)

    def padded(values: np.ndarray, first: object, last: object) -> np.ndarray:
        ends = np.array([first, last], values.dtype)
        return np.concatenate([ends[:lead], values, ends[1 : 1 + trail]])

    times = padded(inside, window.start, window.end)
    events = np.flatnonzero(counts[window.rows])
    at_risk = np.ones(len(history), bool)
    at_risk[window.rows.start + events] = (
        in_force[before[events], pools[types[window.rows][events]]] > 0
    )
    if history.has("exposure"):
        history.require("exposure", at_risk, "be above 0 just before an event")
    if isinstance(request, CountingProcessCalibrate):
        window.require_length()
    return CountingProcessInputs(
        type_names=names,
        time_column={history.timeline.role: times},
        steps=steps_between(times),
        types=padded(types[window.rows], BLANK, BLANK),
        counts=padded(counts[window.rows], 0, 0),
        exposure=in_force[padded(before, window.rows.start, window.rows.stop)],
        pools=pools,
        last_exposure=in_force[window.rows.stop][pools],
        warnings=history.warnings,
        settings=history.settings | window.settings,
    )


def _settle_origin(history: Sample, window: Observation, counts: np.ndarray, given: bool) -> None:
    """Takes the events off a first row that stands for the origin, and says what is left out."""
    if given and window.rows.start and history.data.start is None:
        history.warn(
            "rows_before_origin",
            f"Rows before origin, which only set exposures: {window.rows.start:,}.",
        )
    if not given and window.start == history.moments[0] and counts[0]:
        place = history.place(0, history.timeline.role)
        history.warn(
            "first_row_is_origin",
            f"The observation starts at the first row, {place}, which is not counted as an event. "
            "To count it, say with origin when the observation started.",
        )
        counts[0] = 0


def _exposure_in_force(
    history: Sample,
    window: Observation,
    names: list[str],
    types: np.ndarray,
    counts: np.ndarray,
    depleting: bool,
) -> np.ndarray:
    """[n, pool]: the exposure after the first n rows. A row with no type sets every type's."""
    if not history.has("exposure"):
        return np.ones((len(history) + 1, 1))
    values = read_exposure(history)
    given = ~np.isnan(values)
    in_force = np.ones((len(history) + 1, len(names)))
    assumed = []
    for place, name in enumerate(names):
        rows = np.flatnonzero(given & ((types == place) | (types == BLANK)))
        if not rows.size:
            assumed.append(name)
            continue
        # A type with an event by its first exposure was at risk before; any other enters there.
        earlier = bool(counts[: rows[0] + 1] @ (types[: rows[0] + 1] == place))
        if earlier and history.moments[rows[0]] > window.start:
            assumed.append(name)
        levels = np.append(values[rows[0]] * earlier, values[rows])
        runs = np.diff(rows, prepend=-1, append=len(history))
        in_force[:, place] = np.repeat(levels, runs)
        if depleting:
            # Before the first exposure, the events that are still to come were at risk as well.
            events = np.append(0, np.cumsum(counts * (types == place)))
            in_force[:, place] -= events - np.repeat(events[np.append(rows[0], rows) + 1], runs)
    if depleting:
        left = in_force[np.arange(1, len(history) + 1), types.clip(min=0)]
        history.require("count", left >= 0, "not be more than the exposure that is left")
    if assumed:
        history.warn(
            "exposure_assumed",
            f"No exposure is given at the origin for {listing(assumed)}. The first that is given, "
            "or else 1, was used from the origin. To set it, add a row there with count 0.",
        )
    return in_force
