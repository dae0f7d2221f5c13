"""`structural`: a firm's assets and default probability, from its equity."""

from service.schemas.data import DATE, NAME, TIME, Role
from service.schemas.model import Model, Operation
from service.schemas.models.structural import examples
from service.schemas.models.structural.charts import CHARTS
from service.schemas.models.structural.parameters import StructuralParameters
from service.schemas.models.structural.requests import (
    StructuralCalibrate,
    StructuralEvaluate,
    StructuralSimulate,
)
from service.schemas.models.structural.summaries import (
    StructuralSimulationSummary,
    StructuralSummary,
)

ROLES = (
    DATE,
    TIME,
    NAME,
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
        "maturity",
        "number",
        "The years from the row until the debt is due.",
        required=False,
        synonyms=("time_to_maturity", "years_to_maturity"),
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

MODEL = Model(
    name="structural",
    title="Structural model",
    description="How likely is a firm to default, going by the price of its equity?",
    parameters=StructuralParameters,
    roles=ROLES,
    calibrate=Operation(
        "Estimate a firm's assets, their drift and volatility, and its default probability.",
        StructuralCalibrate,
        StructuralSummary,
        examples.CALIBRATE,
    ),
    evaluate=Operation(
        "Compute default probabilities, the debt's value and its spread at given parameters.",
        StructuralEvaluate,
        StructuralSummary,
        examples.EVALUATE,
    ),
    simulate=Operation(
        "Draw a firm's equity, and the assets behind it.",
        StructuralSimulate,
        StructuralSimulationSummary,
        examples.SIMULATE,
    ),
    charts=CHARTS,
    terms=("payout", "barrier_ratio"),
)
