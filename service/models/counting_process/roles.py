"""The columns that `counting-process` asks for."""

from dataclasses import replace

from service.schemas.data import DATE, TIME, Role

TYPE = Role(
    "type",
    "text",
    "The type of the event; by default there is one.",
    required=False,
    synonyms=("event_type", "kind", "category"),
)
COUNT = Role(
    "count",
    "number",
    "The number of events: 1 by default, and 0 for a row that only sets the exposure.",
    required=False,
    synonyms=("counts", "events", "event_count", "defaults"),
    holds="count",
)
EXPOSURE = Role(
    "exposure",
    "number",
    "The amount at risk of the row's type from this row on; 1 by default.",
    required=False,
    synonyms=("at_risk",),
)
ROLES = (DATE, TIME, TYPE, COUNT, EXPOSURE)

# Where a row holds a period's total, the period's obligors are its exposure.
COHORT = replace(EXPOSURE, synonyms=("at_risk", "obligors", "issuers", "firms", "population"))
SNAPSHOT_ROLES = (DATE, TIME, TYPE, replace(COUNT, required=True, sole=True), COHORT)
