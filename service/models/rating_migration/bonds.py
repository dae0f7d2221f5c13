"""A bond, as `rating-migration` values it."""

from dataclasses import replace
from typing import Annotated

from pydantic import Field

from service.models.rating_migration.parameters import MAX_RATINGS, Symbol
from service.models.rating_migration.symbols import Scale
from service.models.shared.books.roles import MATURITY, PRINCIPAL, RATING
from service.models.shared.positions import MAX_AMOUNT
from service.schemas.common import Name, Schema, Share, Years
from service.schemas.data import Role

_Amount = Annotated[float, Field(ge=0, le=MAX_AMOUNT)]
_PER_RATING = Field(max_length=MAX_RATINGS)
Amounts = (
    _Amount | Annotated[dict[Name, _Amount], _PER_RATING] | Annotated[list[_Amount], _PER_RATING]
)
BOND_ROLES = (
    PRINCIPAL,
    replace(RATING, required=True),
    replace(MATURITY, required=True),
    Role("coupon", "number", "An amount per year.", required=False),
)


class RatingMigrationBond(Schema):
    """A bond that pays its coupon continuously, and its principal at maturity."""

    name: Name | None = None
    """The issuer. Bonds with one name migrate together; a bond without one is on its own."""
    rating: Symbol
    """Today's rating, in any agency's symbols."""
    coupon: Amounts = 0.0
    """An amount per year: one for all ratings but default, or one for each, by rating or as a list
    in the order of `ratings`. Default's is 0 unless given."""
    principal: Amounts
    """The amount paid at maturity, in the same forms as `coupon`."""
    maturity: Years
    """The years left."""
    recovery: Share = 0.0
    """The share of the principal, at the last rating before default, that is paid at default."""


def rating_place(symbol: str, scale: Scale, field: str) -> int:
    """The place of a rating that a request names."""
    place = scale.place(symbol)
    if place is None or place == scale.withdrawn:
        raise ValueError(
            f"{field} has the rating {symbol!r}, which is none of {', '.join(scale.ratings)}"
        )
    return place


def per_rating(amounts: Amounts, scale: Scale, field: str) -> list[float]:
    """An amount for every rating of the scale, default included."""
    if isinstance(amounts, dict):
        given = {rating_place(symbol, scale, field): amount for symbol, amount in amounts.items()}
        if len(given) == len(amounts) and given.keys() >= set(range(scale.default)):
            return [given.get(place, 0.0) for place in range(scale.default + 1)]
    elif not isinstance(amounts, list):
        return [amounts] * scale.default + [0.0]
    elif len(amounts) in (scale.default, scale.default + 1):
        return [*amounts, 0.0][: scale.default + 1]
    raise ValueError(f"{field} needs one amount for each of {', '.join(scale.ratings[:-1])}")
