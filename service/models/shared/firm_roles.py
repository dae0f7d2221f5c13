"""The columns of a firm with equity and debt."""

from service.schemas.data import Role

_PRICE = Role(
    "price",
    "number",
    "The price of one share.",
    fallbacks=("prc", "dly_prc", "prccd", "prccm", "share_price", "close", "px_last", "收盘价"),
)
_SHARES = Role(
    "shares",
    "number",
    "The number of shares.",
    fallbacks=(
        *("shrout", "shares_outstanding", "shares_out", "number_of_shares", "share_count"),
        *("cshoc", "cshoq", "csho", "eqy_sh_out", "nosh", "总股本"),
    ),
)
FIRM_ROLES = (
    Role(
        "equity",
        "number",
        "The market value of all the firm's shares, in the money of the debt. The roles `price` "
        "and `shares` may stand for it.",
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
        fallbacks=(
            *("market_value_of_equity", "mcap", "mktval", "mkvalt", "mkvaltq", "mve", "dly_cap"),
            *("总市值", "市值", "時価総額", "marktkapitalisierung", "capitalisation_boursière"),
            *("mv", "me", "wc08001", "시가총액", "capitalización_bursátil", "valor_de_mercado"),
        ),
        holds="money",
        traded=True,
        factors=(_PRICE, _SHARES),
    ),
    Role(
        "debt",
        "number",
        "The face value of the debt. Blanks are filled.",
        required=False,
        synonyms=("liabilities", "total_liabilities", "total_debt", "default_point", "face_value"),
        fallbacks=(
            *("ltq", "lt", "bs_tot_liab2", "wc03351", "short_and_long_term_debt", "wc03255"),
            *("负债合计", "总负债", "負債合計", "부채총계", "verbindlichkeiten", "dette_totale"),
            *("deuda_total", "pasivo_total", "passivo_total"),
        ),
        holds="money",
        parts=("short_term_debt", "long_term_debt"),
    ),
    Role(
        "short_term_debt",
        "number",
        "With `long_term_debt`, in place of `debt`, which is then this plus half of that.",
        required=False,
        synonyms=("short_debt", "st_debt", "current_liabilities", "current_debt"),
        fallbacks=("dlcq", "dlc", "bs_st_borrow", "流动负债合计", "流动负债"),
        holds="money",
    ),
    Role(
        "long_term_debt",
        "number",
        "With `short_term_debt`, in place of `debt`.",
        required=False,
        synonyms=("long_debt", "lt_debt", "long_term_liabilities", "non_current_liabilities"),
        fallbacks=("dlttq", "dltt", "bs_lt_borrow", "非流动负债合计", "非流动负债"),
        holds="money",
    ),
    Role(
        "rate",
        "number",
        "The risk-free rate, continuously compounded.",
        required=False,
        synonyms=("risk_free_rate", "risk_free", "interest_rate", "rf", "r"),
        quantity="rate",
        fallbacks=("无风险利率",),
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
