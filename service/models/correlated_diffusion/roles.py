"""The columns that `correlated-diffusion` asks for."""

from dataclasses import replace

from service.schemas.data import DATE, NAME, TIME, Role

SERIES = replace(
    NAME,
    description="The series of the row. Without it, each column of numbers is one series.",
    synonyms=(*NAME.synonyms, "series", "symbol"),
)
VALUE = Role(
    "value",
    "number",
    "The name's credit quality, spread or other level, in any unit.",
    required=False,
    synonyms=("credit_quality", "credit_state", "spread", "cds_spread", "conv_spread", "px_last"),
    sole=True,
    fallbacks=("adj_close", "close", "price"),
    holds="level",
    traded=True,
)
ROLES = (DATE, TIME, SERIES, VALUE)
