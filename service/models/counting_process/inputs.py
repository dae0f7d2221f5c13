"""Events by type, with the exposure in force before each."""

from dataclasses import dataclass

import numpy as np

from service.models.counting_process.parameters import (
    MAX_EXPOSURE,
    MAX_TYPES,
    SOLE_TYPE,
    CountingProcessParameters,
)
from service.models.counting_process.requests import (
    CountingProcessCalibrate,
    CountingProcessEvaluate,
)
from service.models.counting_process.roles import ROLES
from service.models.shared.inputs import Inputs
from service.models.shared.observation import Observation, observe, require_size, steps_between
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK
from service.tables.core.table import Table, listing, quote
from service.tables.selection.by_role import select
from service.tables.selection.sample import Sample

MAX_COUNT = 1e9
MAX_FITTED_TYPES = 100
# Events per year and unit of exposure. A regime's rate may be 10,000 times this.
MAX_POOLED_RATE = 1e8
MIN_EXPOSURE = 1e-15
_MAX_NAME_LENGTH = 200


@dataclass(frozen=True, kw_only=True)
class CountingProcessInputs(Inputs):
    """A moment for each row, and for the origin and the end where no row is."""

    type_names: list[str]
    time_column: dict[str, np.ndarray]
    steps: np.ndarray
    # [moment]: its type, or `BLANK` where it has none, and its number of events.
    types: np.ndarray
    counts: np.ndarray
    # [moment, pool]: the exposure just before it. Types with no exposure of their own share a pool.
    exposure: np.ndarray
    # [type]: its pool, and its exposure at the end.
    pools: np.ndarray
    last_exposure: np.ndarray


def prepare(
    request: CountingProcessCalibrate | CountingProcessEvaluate, table: Table
) -> CountingProcessInputs:
    assert request.data is not None
    history = select(table, request.data, ROLES, events=True).whole()
    parameters = request.parameters if isinstance(request, CountingProcessEvaluate) else None
    window = observe(history, request.origin, request.until)
    counts = _counts(history)
    names, types = _types(history, counts, parameters)
    _settle_origin(history, window, counts, request.origin is not None)
    pools = np.arange(len(names)) if history.has("exposure") else np.zeros(len(names), np.int64)
    require_size(len(history), pools[-1] + 1, "types")
    in_force = _exposure_in_force(history, window, names, types, counts)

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
    inputs = CountingProcessInputs(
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
    if isinstance(request, CountingProcessCalibrate):
        window.require_length()
        _require_estimable(inputs, request)
    return inputs


def _counts(history: Sample) -> np.ndarray:
    if not history.has("count"):
        return np.ones(len(history))
    counts = np.nan_to_num(history.numbers("count"), nan=1.0)
    whole = (counts >= 0) & (counts <= MAX_COUNT) & (counts == np.floor(counts))
    history.require("count", whole, f"be a whole number from 0 to {MAX_COUNT:,.0f}")
    return counts


def _types(
    history: Sample, counts: np.ndarray, parameters: CountingProcessParameters | None
) -> tuple[list[str], np.ndarray]:
    """The types' names, and each row's place among them."""
    if not history.has("type") and (parameters is None or len(parameters.types) == 1):
        return parameters.types if parameters else [SOLE_TYPE], np.zeros(len(history), np.int64)
    text = history.text("type")
    history.require("type", (text.codes != BLANK) | (counts == 0), "be given for an event")
    names = parameters.types if parameters else sorted(text.labels) or [SOLE_TYPE]
    if len(names) > MAX_TYPES:
        raise _too_many_types(len(names), MAX_TYPES)
    short = text.spread([len(label) <= _MAX_NAME_LENGTH for label in text.labels], True)
    history.require("type", short, f"have at most {_MAX_NAME_LENGTH} characters")
    places = {name: place for place, name in enumerate(names)}
    known = text.spread([label in places for label in text.labels], True)
    history.require("type", known, f"be one of parameters.types, {listing(names)}")
    return names, text.spread([places[label] for label in text.labels], BLANK)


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
    history: Sample, window: Observation, names: list[str], types: np.ndarray, counts: np.ndarray
) -> np.ndarray:
    """[n, pool]: the exposure after the first n rows. A row with no type sets every type's."""
    if not history.has("exposure"):
        return np.ones((len(history) + 1, 1))
    values = history.numbers("exposure")
    given = ~np.isnan(values)
    fits = (values == 0) | ((values >= MIN_EXPOSURE) & (values <= MAX_EXPOSURE))
    history.require(
        "exposure", fits | ~given, f"be 0, or from {MIN_EXPOSURE:g} to {MAX_EXPOSURE:g}"
    )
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
        in_force[:, place] = np.repeat(levels, np.diff(rows, prepend=-1, append=len(history)))
    if assumed:
        history.warn(
            "exposure_assumed",
            f"No exposure is given at the origin for {listing(assumed)}. The first that is given, "
            "or else 1, was used from the origin. To set it, add a row there with count 0.",
        )
    return in_force


def _require_estimable(inputs: CountingProcessInputs, request: CountingProcessCalibrate) -> None:
    names = inputs.type_names
    if request.latent == "markov" and len(names) > MAX_FITTED_TYPES:
        raise _too_many_types(len(names), MAX_FITTED_TYPES)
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


def _too_many_types(count: int, limit: int) -> ProblemError:
    return ProblemError(
        "too_many_types",
        f"The data has {count:,} types, and this model takes at most {limit:,}. Merge some, or "
        "choose among them with data.where.",
    )
