"""The columns of a book. A model looks only for those that it uses, and any other is ignored."""

from dataclasses import replace

from service.schemas.data import NAME, Role

BORROWER = replace(
    NAME,
    description="Who owes the position.",
    synonyms=(
        *(word for word in NAME.synonyms if word not in ("id", "country")),
        *("borrower", "borrower_name", "borrower_id", "obligor_name", "obligor_id"),
        *("counterparty", "counterparty_name", "counterparty_id", "customer", "customer_id"),
    ),
    fallbacks=(*NAME.fallbacks, "id", "country"),
)
EXPOSURE = Role(
    "exposure",
    "number",
    "The amount at risk.",
    synonyms=("ead", "exposure_at_default"),
    fallbacks=("outstanding_balance", "outstanding", "balance", "amount", "notional", "principal"),
)
PRINCIPAL = Role(
    "principal",
    "number",
    "The amount paid at maturity.",
    synonyms=("face_value", "par"),
    fallbacks=("notional", "nominal", "exposure", "ead", "amount"),
)


def _share(name: str, description: str, *synonyms: str) -> Role:
    return Role(name, "number", description, False, synonyms, "rate")


RECOVERY = _share("recovery", "The share that is recovered.", "recovery_rate", "rr")
LGD = _share("lgd", "The share that is lost, in place of `recovery`.", "loss_given_default")
ID = Role(
    "position",
    "text",
    "The position's own id, which the results repeat.",
    required=False,
    synonyms=("loan", "loan_id", "position_id", "facility", "facility_id", "account_id", "isin"),
)
RATING = Role(
    "rating",
    "text",
    "Today's rating.",
    required=False,
    synonyms=("grade", "credit_rating", "current_rating", "internal_rating"),
)
SEGMENT = Role("segment", "text", "The fitted segment.", required=False, synonyms=("sector",))
MATURITY = Role(
    "maturity",
    "number",
    "The years left; months if its header says so; or a date, beside `reporting_date`.",
    required=False,
    synonyms=(
        *("remaining_maturity", "residual_maturity", "remaining_term", "time_to_maturity"),
        *("years_to_maturity", "months_to_maturity", "maturity_months", "remaining_term_months"),
    ),
    fallbacks=("tenor", "term"),
)
REPORTING_DATE = Role(
    "reporting_date",
    "date",
    "The date of the book.",
    required=False,
    synonyms=("as_of", "as_of_date", "valuation_date", "snapshot_date"),
)
EFFECTIVE_RATE = replace(
    _share("effective_rate", "The rate that discounts the loss.", "eir", "effective_interest_rate"),
    fallbacks=("interest_rate", "discount_rate"),
)
AMORTISATION = Role(
    "amortisation", "text", "`bullet` or `linear`.", required=False, synonyms=("amortization",)
)
STAGE = Role("stage", "text", "1, 2 or 3.", required=False, synonyms=("ifrs9_stage", "ifrs_stage"))
SPREAD = Role("spread", "number", "The name's own spread.", False, ("cds_spread", "cds"), "spread")
MULTIPLIER = Role("intensity_multiplier", "number", "In place of `spread`.", required=False)

COMMON_ROLES = (BORROWER, RECOVERY, LGD, REPORTING_DATE)
POSITION_ROLES = (replace(BORROWER, required=True), EXPOSURE)
QUOTED_ROLES = (*POSITION_ROLES, SPREAD, MULTIPLIER)
LOAN_ROLES = (EXPOSURE, ID, RATING, SEGMENT, MATURITY, EFFECTIVE_RATE, AMORTISATION, STAGE)
