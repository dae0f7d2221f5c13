"""`cds-index`: the hidden state of the economy, read from CDS index spreads."""

from service.schemas.data import DATE, NAME, TIME, Role
from service.schemas.model import Model, Operation
from service.schemas.models.cds_index import examples
from service.schemas.models.cds_index.charts import CHARTS
from service.schemas.models.cds_index.parameters import CdsIndexParameters
from service.schemas.models.cds_index.requests import (
    CdsIndexCalibrate,
    CdsIndexEvaluate,
    CdsIndexSimulate,
)
from service.schemas.models.cds_index.summaries import CdsIndexSimulationSummary, CdsIndexSummary

SPREAD = Role(
    "spread",
    "number",
    "The index spread at `maturity`. For several columns, set `maturities` instead.",
    required=False,
    synonyms=("px_last", "conv_spread", "cds_spread", "par_spread", "mid", "price", "close"),
    quantity="spread",
    sole=True,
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

MODEL = Model(
    name="cds-index",
    title="CDS index with a hidden economy",
    description="What do index spreads say of the economy's hidden regime, and of future defaults?",
    parameters=CdsIndexParameters,
    roles=(DATE, TIME, SPREAD, DEFAULTS, SERIES, NAME),
    calibrate=Operation(
        "Estimate the regimes' switching rates and default intensities from index spreads.",
        CdsIndexCalibrate,
        CdsIndexSummary,
        examples.CALIBRATE,
    ),
    evaluate=Operation(
        "Regime probabilities, survival and spread curves, and the exact law of the defaults.",
        CdsIndexEvaluate,
        CdsIndexSummary,
        examples.EVALUATE,
    ),
    simulate=Operation(
        "Draw the regimes, the defaults, the market's signal and belief, and the spreads.",
        CdsIndexSimulate,
        CdsIndexSimulationSummary,
        examples.SIMULATE,
    ),
    charts=CHARTS,
    terms=("portfolio_size", "recovery", "risk_premium", "maturity"),
)
