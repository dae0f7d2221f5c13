"""The fields that `counting-process` and `rating-migration` have in common."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from service.models.shared.regimes import MAX_RATE, Initial
from service.schemas.common import Schema, Starts
from service.schemas.data import Moment

MAX_FITTED_REGIMES = 4
# A simulation takes its switches and an issuer's moves one after another.
MAX_MOVES = 20_000

Timing = Literal["exact", "interval"]


class Observed(Schema):
    """The end of the observation."""

    until: Moment | None = None
    """When the observation ends, as a date or, if the data has `time`, in years. By default it is
    `data.end`, or else the last row."""


class RegimeOptions(Observed):
    """How hidden regimes are fitted to events."""

    regimes: Annotated[int, Field(ge=1, le=MAX_FITTED_REGIMES)] = 2
    """The number of regimes. They are ordered from calm to stressed."""
    initial: Literal["stationary", "estimated"] | Initial = "stationary"
    """The regimes' law when the observation starts: the stationary one, estimated, or given."""
    min_regime_duration: Annotated[float, Field(ge=1 / MAX_RATE, le=100)] = 1 / 12
    """The least mean duration of a regime, in years. It bounds the switching rates."""
    starts: Starts = 24
    """The number of random starting points."""
    timing: Timing | None = None
    """`exact` takes each event to happen at its time. `interval` takes it to happen in the step
    since the time before, and holds the regime over each step. By default `exact`, unless so many
    events share a time that it has no sound maximum."""

    @model_validator(mode="after")
    def _initial_covers_the_regimes(self) -> Self:
        if isinstance(self.initial, list) and len(self.initial) != self.regimes:
            raise ValueError(
                f"initial needs one entry for each regime: regimes is {self.regimes}, "
                f"and initial has {len(self.initial)}"
            )
        return self


def fastest(*generators: list[list[float]]) -> float:
    """The highest rate at which any state is left."""
    return -min(min(map(min, generator)) for generator in generators)


def check_moves(rate: float, years: float, field: str) -> None:
    """Refuses a simulation of so many `years` of a chain that may move at this rate."""
    if rate * years > MAX_MOVES:
        raise ValueError(
            f"at these rates one chain could move {rate * years:.3g} times, and the limit is "
            f"{MAX_MOVES:,}; lower {field} or the rates"
        )


def refuse_changed(request: Schema, fields: list[str], reason: str) -> None:
    """Refuses those of the fields that differ from their defaults."""
    known = type(request).model_fields
    if changed := [name for name in fields if getattr(request, name) != known[name].default]:
        raise ValueError(f"remove {' and '.join(changed)}: {reason}")
