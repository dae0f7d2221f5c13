"""The parameters of `counting-process`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from service.models.counting_process.options import Timing
from service.models.shared.regimes import MAX_REGIMES, Initial, Switching, check_per_regime
from service.schemas.common import Name, Schema

MAX_TYPES = 1_000
MAX_EVENT_RATE = 1e12
MAX_EXPOSURE = 1e15
# The name of the one type of data that has no column `type`.
SOLE_TYPE = "event"

Latent = Literal["markov", "gamma"]
_PER_TYPE = Field(min_length=1, max_length=MAX_TYPES)
_Rates = Annotated[list[Annotated[float, Field(ge=0, le=MAX_EVENT_RATE)]], _PER_TYPE]


class CountingProcessParameters(Schema):
    """Hidden regimes, with `switching` and `rates`, or a gamma law, with `shape` and `rate`."""

    types: Annotated[list[Name], _PER_TYPE] = [SOLE_TYPE]
    """The types of event, in the order of `rates`."""
    switching: Switching | None = None
    """The regimes' generator, per year."""
    rates: Annotated[list[_Rates], Field(min_length=1, max_length=MAX_REGIMES)] | None = None
    """[regime][type]: events per year and unit of exposure."""
    initial: Initial | None = None
    """The regimes' law at the origin; without data, today's belief. By default the stationary."""
    timing: Timing = "exact"
    """How `evaluate` reads the data's times: see `timing` in `calibrate`."""
    shape: Annotated[float, Field(ge=1e-6, le=1e12)] | None = None
    """The shape α of the gamma law from which each type's rate is drawn."""
    rate: Annotated[float, Field(ge=1e-30, le=1e40)] | None = None
    """The rate β of that law, in years of exposure. The mean rate of events is α/β."""

    @property
    def latent(self) -> Latent:
        return "markov" if self.shape is None else "gamma"

    @model_validator(mode="after")
    def _is_one_model(self) -> Self:
        if len(set(self.types)) < len(self.types):
            raise ValueError("types lists a type twice")
        gamma = [self.shape, self.rate]
        if None not in gamma and (self.switching, self.rates, self.initial) == (None, None, None):
            return self
        if self.switching is None or self.rates is None or gamma != [None, None]:
            raise ValueError(
                "give switching and rates for hidden regimes, or shape and rate for a gamma law, "
                "and no field of the other"
            )
        check_per_regime(self.switching, rates=self.rates, initial=self.initial)
        if any(len(row) != len(self.types) for row in self.rates):
            raise ValueError(
                f"each regime's rates need one entry for each of the {len(self.types)} in types"
            )
        return self
