"""A book of positions, and what every model asks of one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from service.models.shared.inputs import Inputs
from service.models.shared.positions import Position
from service.schemas.data import Data
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK, Text
from service.tables.core.table import fold, listing


@dataclass(frozen=True, kw_only=True)
class Book(Inputs):
    """Arrays with an entry for each position. What is not given is `BLANK`, NaN, or its default."""

    # The request's field, for messages.
    source: str
    # Each position's row in its file, or its place in its list, counted from 1.
    rows: np.ndarray
    names: Text
    exposure: np.ndarray
    recovery: np.ndarray
    ratings: Text
    segments: Text
    maturity: np.ndarray
    effective_rate: np.ndarray
    amortises: np.ndarray
    stage: np.ndarray
    # The other numbers that the model asked for, such as `spread`, by role.
    numbers: Mapping[str, np.ndarray] = field(default_factory=dict)
    # The table's own ids of its positions, to show beside the results.
    ids: Text | None = None

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def loss_given_default(self) -> np.ndarray:
        return self.exposure * (1 - self.recovery)

    @cached_property
    def obligors(self) -> np.ndarray:
        """Each position's obligor: its name's place in `names.labels`, or else one of its own."""
        unnamed = self.names.codes == BLANK
        return np.where(unnamed, len(self.names.labels) + np.cumsum(unnamed) - 1, self.names.codes)

    def loss_by_obligor(self) -> np.ndarray:
        """What is lost when each obligor defaults, over all of its positions."""
        return np.bincount(self.obligors, self.loss_given_default)

    def by_obligor(self, values: np.ndarray, what: str) -> np.ndarray:
        """The one value that each obligor's positions share, such as its rating. NaN is a blank."""
        given = values == values
        shared = np.empty(self.obligors.max() + 1, values.dtype)
        shared[self.obligors] = values
        shared[self.obligors[given]] = values[given]
        if (torn := given & (shared[self.obligors] != values)).any():
            names = listing(self.names.take(torn).compact().labels)
            raise ProblemError(
                "invalid_value",
                f"In {self.source}, the positions of {names} differ in {what}, but a name has "
                "one. Correct them, or give them different names.",
            )
        return shared

    def places(self, fitted: Sequence[str], among: str = "the fitted names") -> np.ndarray:
        """The place in `fitted` of each of `names.labels`. Those that match none are refused."""
        return self.match(self.names.labels, fitted, "names", among)

    def match(
        self, labels: Sequence[str], fitted: Sequence[str], what: str, among: str
    ) -> np.ndarray:
        """The place in `fitted` of each label. Those that match none are listed and refused."""
        places = find_labels(labels, fitted)
        if missing := np.flatnonzero(places == BLANK).tolist():
            raise ProblemError(
                "unknown_name",
                f"{self.source} has {what} that are not among {among}: "
                f"{listing(labels[index] for index in missing)}. Those are {listing(fitted)}. "
                f"Correct the {what}, or leave their positions out.",
            )
        return places

    def require(self, good: np.ndarray, rule: str) -> None:
        """Refuses the positions that are not `good`; `rule` ends `Each position must ...`."""
        if not good.all():
            raise ProblemError(
                "invalid_value",
                f"Each position of {self.source} must {rule}. These rows do not: "
                f"{listing(self.rows[~good].astype(str), str)}.",
            )


def find_labels(labels: Sequence[str], fitted: Sequence[str]) -> np.ndarray:
    """Each label's place in `fitted`, in any letter case, or `BLANK`."""
    exact = {name: place for place, name in enumerate(fitted)}
    places = np.array([exact.get(label, BLANK) for label in labels], np.int64)
    if missing := np.flatnonzero(places == BLANK).tolist():
        folded = {fold(name): place for name, place in exact.items()}
        places[missing] = [folded.get(fold(labels[index]), BLANK) for index in missing]
    return places


def book_of(given: Sequence[Position] | Data | None, attached: Mapping[str, Any]) -> Book | None:
    """The book of a request's `portfolio`. `attached` is the handler's `context.attached`."""
    if isinstance(given, Data):
        return attached["portfolio"]
    return listed_book(given) if given else None


def listed_book(positions: Sequence[Position]) -> Book:
    """The book of a list of positions of any one kind."""
    fields = type(positions[0]).model_fields

    def cells(name: str, default: Any = None) -> list[Any]:
        if name not in fields:
            return [default] * len(positions)
        return [getattr(position, name) for position in positions]

    others = [name for name in ("spread", "intensity_multiplier") if name in fields]
    return Book(
        source="portfolio",
        rows=np.arange(1, len(positions) + 1),
        names=Text.of(cells("name")),
        exposure=np.array(cells("exposure")),
        recovery=np.array(cells("recovery")),
        ratings=Text.of(cells("rating")),
        segments=Text.of(cells("segment")),
        maturity=np.array(cells("maturity"), float),
        effective_rate=np.array(cells("effective_rate", 0.0)),
        amortises=np.array(cells("amortisation")) == "linear",
        stage=np.array(cells("stage", 1)),
        numbers={name: np.array(cells(name), float) for name in others},
    )
