"""The columns that `rating-migration` asks for. Which are needed depends on the layout."""

from dataclasses import replace

from service.schemas.data import DATE, NAME, TIME, Role

RATING = Role(
    "rating",
    "text",
    "The rating from this row on, in the symbols of S&P, Moody's, Fitch or DBRS, or of `scale`.",
    required=False,
    synonyms=("credit_rating", "new_rating", "current_rating", "grade"),
    fallbacks=(
        *("curr_rtg", "new_rtg", "rtg", "new_grade", "internal_rating", "rating_grade"),
        *("risk_rating", "risk_grade", "long_term_rating", "lt_rating", "splticrm"),
    ),
)
AGENCY = Role(
    "agency",
    "text",
    "Who gave the rating.",
    required=False,
    synonyms=("rating_agency", "rating_agency_name"),
)
RATING_TYPE = Role(
    "rating_type",
    "text",
    "Which of an issuer's ratings the row has, such as local or foreign currency.",
    required=False,
    fallbacks=("rtg_type", "rating_kind", "rating_class", "rating_term", "currency_type", "type"),
)
FROM = Role(
    "from",
    "text",
    "The rating before this row, or at the start of a counted period.",
    required=False,
    fallbacks=(
        *("from_rating", "rating_from", "from_grade", "from_state", "from_to", "start_rating"),
        *("previous_rating", "prev_rating", "prior_rating", "old_rating", "last_rating"),
        *("previous_grade", "old_grade", "last_rtg", "prev_rtg", "rating_before"),
    ),
)
TO = Role(
    "to",
    "text",
    "The rating at the end of a counted period. It also serves as `rating`.",
    required=False,
    fallbacks=("to_rating", "rating_to", "to_grade", "to_state", "end_rating", "rating_after"),
)
COUNT = Role(
    "count",
    "number",
    "The issuers that went from `from` to `to` in a period.",
    required=False,
    fallbacks=("counts", "n", "number", "frequency", "freq", "transitions", "issuers"),
)
VALID_TO = Role(
    "valid_to",
    "date",
    "The date on which the rating lapsed. The issuer is then withdrawn, unless a row follows.",
    required=False,
    fallbacks=(
        *("valid_until", "valid_through", "valid_thru", "effective_to", "effective_end_date"),
        *("end_date", "to_date", "date_to", "rating_end_date", "withdrawal_date", "to"),
        *("expiry_date", "expiration_date", "expiry", "expires", "effective_until", "rating_end"),
    ),
)
DEFAULT = Role(
    "default",
    "text",
    "1, true or yes where the issuer is in default on the row's date, whatever its rating.",
    required=False,
    fallbacks=("defaulted", "default_flag", "is_default", "in_default", "default_indicator"),
    hints=("default", "defaulted", "bankrupt", "def", "dflt"),
)
DEFAULT_DATE = Role(
    "default_date",
    "date",
    "The date on which the issuer defaulted, or a blank.",
    required=False,
    fallbacks=("date_of_default", "defaulted_on", "default_dt"),
)
_OF_HISTORIES = (AGENCY, RATING_TYPE, FROM, VALID_TO, DEFAULT_DATE, DEFAULT)
ROLES = (DATE, TIME, NAME, RATING, *_OF_HISTORIES, TO, COUNT)
HISTORY_ROLES = (
    *(DATE, TIME, replace(NAME, required=True), replace(RATING, required=True)),
    *_OF_HISTORIES,
)
COUNT_ROLES = (DATE, TIME, NAME, RATING, FROM, TO, COUNT)
