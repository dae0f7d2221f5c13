"""The columns that `default-hazard` asks for."""

from dataclasses import replace

from service.schemas.data import DATE, NAME, TIME, Role

DEFAULTS = Role(
    "defaults",
    "number",
    "The defaults in the row's period; 0 or 1 for a firm. A blank is not yet known.",
    required=False,
    synonyms=(
        *("default", "defaulted", "default_flag", "is_default", "default_count", "n_defaults"),
        *("number_of_defaults", "failures", "failed", "bankrupt"),
    ),
)
OBLIGORS = Role(
    "obligors",
    "number",
    "The obligors at the start of the period. Without it, each row is one firm.",
    required=False,
    synonyms=("issuers", "firms", "borrowers", "at_risk", "cohort_size", "n", "n_obligors"),
)
SEGMENT = Role(
    "segment",
    "text",
    "The grade or sector, each of which has its own intercept.",
    required=False,
    synonyms=("rating", "grade", "sector", "industry"),
)
FIRM = replace(
    NAME,
    description="The firm of the row.",
    synonyms=tuple(word for word in NAME.synonyms if word != "country"),
)
ROLES = (DATE, TIME, DEFAULTS, OBLIGORS, SEGMENT, FIRM)
