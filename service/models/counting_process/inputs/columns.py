"""What is read alike from rows of events and from totals for periods, and what it becomes."""

from dataclasses import dataclass

import numpy as np

from service.models.counting_process.parameters import (
    MAX_EXPOSURE,
    MAX_TYPES,
    SOLE_TYPE,
)
from service.models.counting_process.requests import (
    CountingProcessCalibrate,
    CountingProcessEvaluate,
)
from service.models.shared.inputs import Inputs
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK
from service.tables.core.table import listing, quote
from service.tables.selection.sample import Sample

MAX_COUNT = 1e9
MIN_EXPOSURE = 1e-15
_MAX_NAME_LENGTH = 200
# Independent counts rise so often in a row once in 5,000 records.
_FEWEST_RISES = 6

Request = CountingProcessCalibrate | CountingProcessEvaluate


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


def read_counts(history: Sample, blank: int) -> np.ndarray:
    """Each row's events, with `blank` for a blank cell."""
    if not history.has("count"):
        return np.ones(len(history))
    counts = history.numbers("count")
    if (blanks := np.isnan(counts)).any():
        history.warn(
            "blank_counts",
            f"The column {quote(history.header('count'))} is blank in {blanks.sum():,} "
            f"of the rows, first in {history.place(int(blanks.argmax()), 'count')}. "
            f"Each was read as {blank}. "
            + (
                'If a blank means no event, write 0, or set observation to "snapshots".'
                if blank
                else "If the count of that period is not known, remove its row."
            ),
        )
        counts[blanks] = blank
    whole = (counts >= 0) & (counts <= MAX_COUNT) & (counts == np.floor(counts))
    history.require("count", whole, f"be a whole number from 0 to {MAX_COUNT:,.0f}")
    return counts


def warn_of_running_totals(history: Sample, counts: np.ndarray, types: np.ndarray) -> None:
    """For counts that often rise and never fall, within each type."""
    order = np.argsort(types, kind="stable")
    changes = np.diff(counts[order])[np.diff(types[order]) == 0]
    if np.count_nonzero(changes > 0) >= _FEWEST_RISES and changes.min() >= 0:
        history.warn(
            "looks_like_running_total",
            f"The column {quote(history.header('count'))} rises and never falls, as a running "
            "total does, but each cell was read as new events. If it is one, send its "
            "differences, and name them in data.roles.count.",
        )


def read_types(
    history: Sample, counts: np.ndarray, request: Request
) -> tuple[list[str], np.ndarray]:
    """The types' names, and each row's place among them."""
    parameters = request.parameters if isinstance(request, CountingProcessEvaluate) else None
    if not history.has("type") and (parameters is None or len(parameters.types) == 1):
        return parameters.types if parameters else [SOLE_TYPE], np.zeros(len(history), np.int64)
    text = history.text("type")
    history.require("type", (text.codes != BLANK) | (counts == 0), "be given for an event")
    names = parameters.types if parameters else sorted(text.labels) or [SOLE_TYPE]
    if len(names) > MAX_TYPES:
        raise too_many_types(len(names), MAX_TYPES)
    short = text.spread([len(label) <= _MAX_NAME_LENGTH for label in text.labels], True)
    history.require("type", short, f"have at most {_MAX_NAME_LENGTH} characters")
    places = {name: place for place, name in enumerate(names)}
    known = text.spread([label in places for label in text.labels], True)
    history.require("type", known, f"be one of parameters.types, {listing(names)}")
    return names, text.spread([places[label] for label in text.labels], BLANK)


def read_exposure(history: Sample) -> np.ndarray:
    """NaN for a blank."""
    values = history.numbers("exposure")
    fits = (values == 0) | ((values >= MIN_EXPOSURE) & (values <= MAX_EXPOSURE)) | np.isnan(values)
    history.require("exposure", fits, f"be 0, or from {MIN_EXPOSURE:g} to {MAX_EXPOSURE:g}")
    return values


def too_many_types(count: int, limit: int) -> ProblemError:
    return ProblemError(
        "too_many_types",
        f"The data has {count:,} types, and this model takes at most {limit:,}. Merge some, or "
        "choose among them with data.where.",
    )
