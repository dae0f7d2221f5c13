"""The columns that `cds-index` asks for."""

from service.schemas.data import DATE, NAME, TIME, Role

SPREAD = Role(
    "spread",
    "number",
    "The index spread at `maturity`. For several columns, set `maturities` instead.",
    required=False,
    synonyms=("px_last", "conv_spread", "cds_spread", "par_spread", "mid", "price", "close"),
    quantity="spread",
    sole=True,
    traded=True,
)
DEFAULTS = Role(
    "defaults",
    "number",
    "The running count of defaults in the index; none by default.",
    required=False,
    synonyms=("default_count", "cumulative_defaults"),
)
SERIES = Role(
    "series",
    "text",
    "The series of the index that is quoted. It changes at a roll.",
    required=False,
    synonyms=("index_series",),
)
TENOR = Role(
    "tenor",
    "text",
    "The maturity of the row's spread, such as 5, 5Y or 60M, where a date has several rows.",
    required=False,
    fallbacks=("term",),
)
ROLES = (DATE, TIME, SPREAD, DEFAULTS, SERIES, NAME, TENOR)
