"""The columns that `rating-migration` asks for."""

from dataclasses import replace

from service.schemas.data import DATE, NAME, TIME, Role

ISSUER = replace(NAME, required=True)
RATING = Role(
    "rating",
    "text",
    "The rating from this row on, in the symbols of S&P, Moody's, Fitch or DBRS, or of `scale`.",
    synonyms=("credit_rating", "new_rating", "current_rating", "grade"),
)
AGENCY = Role(
    "agency",
    "text",
    "Who gave the rating.",
    required=False,
    synonyms=("rating_agency", "rating_agency_name"),
)
ROLES = (DATE, TIME, ISSUER, RATING, AGENCY)
