"""The columns of a firm with equity and debt."""

from service.schemas.data import Role

FIRM_ROLES = (
    Role(
        "equity",
        "number",
        "The market value of all the firm's shares, in the money of the debt.",
        synonyms=(
            "market_cap",
            "market_capitalization",
            "market_capitalisation",
            "mkt_cap",
            "cur_mkt_cap",
            "market_value",
            "market_equity",
            "equity_value",
        ),
        sole=True,
    ),
    Role(
        "debt",
        "number",
        "The face value of the debt. Blanks are filled.",
        required=False,
        synonyms=("liabilities", "total_liabilities", "total_debt", "default_point", "face_value"),
    ),
    Role(
        "short_term_debt",
        "number",
        "With `long_term_debt`, in place of `debt`, which is then this plus half of that.",
        required=False,
        synonyms=("short_debt", "st_debt", "current_liabilities", "current_debt"),
    ),
    Role(
        "long_term_debt",
        "number",
        "With `short_term_debt`, in place of `debt`.",
        required=False,
        synonyms=("long_debt", "lt_debt", "long_term_liabilities", "non_current_liabilities"),
    ),
    Role(
        "rate",
        "number",
        "The risk-free rate, continuously compounded.",
        required=False,
        synonyms=("risk_free_rate", "risk_free", "interest_rate", "rf", "r"),
        quantity="rate",
    ),
    Role(
        "adjusted_price",
        "number",
        "The share price, adjusted for splits and not for dividends. With it, an issue of shares "
        "is financing, and no gain of the assets.",
        required=False,
        synonyms=("split_adjusted_price",),
    ),
)
