"""The parameters of `rating-migration`."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from service.models.counting_process.options import MAX_FITTED_REGIMES, Timing
from service.models.rating_migration.symbols import fold
from service.models.shared.regimes import Initial, Switching, check_generator, check_per_regime
from service.schemas.common import Name, Schema

MAX_RATINGS = 30


def _distinct(ratings: list[str]) -> list[str]:
    if len({fold(rating) for rating in ratings} - {""}) < len(ratings):
        raise ValueError("the ratings must differ, in more than letter case or spaces")
    return ratings


_PER_RATING = Field(min_length=2, max_length=MAX_RATINGS)
Ratings = Annotated[list[Name], _PER_RATING, AfterValidator(_distinct)]
_Generator = Annotated[
    list[Annotated[list[float], _PER_RATING]], _PER_RATING, AfterValidator(check_generator)
]


class RatingMigrationParameters(Schema):
    """A generator of ratings for each hidden regime."""

    ratings: Ratings
    """From the best to default."""
    switching: Switching
    """The regimes' generator, per year."""
    generators: Annotated[list[_Generator], Field(min_length=1, max_length=MAX_FITTED_REGIMES)]
    """[regime][from][to]: rates of migration per year. Rows sum to 0, and default's is all 0."""
    initial: Initial | None = None
    """The regimes' law when the data starts; without data, today's belief. By default the
    stationary law."""
    timing: Timing = "exact"
    """How `evaluate` reads the data's dates: see `timing` in `calibrate`."""

    @model_validator(mode="after")
    def _shapes_agree(self) -> Self:
        check_per_regime(self.switching, generators=self.generators, initial=self.initial)
        for regime, generator in enumerate(self.generators, start=1):
            if len(generator) != len(self.ratings):
                raise ValueError(
                    f"the generator of regime {regime} has {len(generator)} rows, "
                    f"and ratings has {len(self.ratings)}"
                )
            if any(generator[-1]):
                raise ValueError(
                    f"the last rating, {self.ratings[-1]!r}, is default, which is never left: "
                    f"its row in the generator of regime {regime} must be all 0"
                )
        return self
