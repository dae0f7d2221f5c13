"""The columns that `structural` asks for."""

from service.models.shared.firm_roles import FIRM_ROLES
from service.schemas.data import DATE, NAME, TIME, Role

ROLES = (
    DATE,
    TIME,
    NAME,
    *FIRM_ROLES,
    Role(
        "maturity",
        "number",
        "The years from the row until the debt is due.",
        required=False,
        synonyms=("time_to_maturity", "years_to_maturity"),
        hints=("maturity",),
    ),
    Role(
        "equity_volatility",
        "number",
        "The volatility of equity, for `two_equation`.",
        required=False,
        synonyms=("equity_vol", "volatility", "vol", "sigma_e"),
        quantity="volatility",
    ),
)
