"""`correlated-diffusion`: how the credit qualities of many names move together."""

from dataclasses import replace

from service.schemas.data import DATE, NAME, TIME, Role
from service.schemas.model import Model, Operation
from service.schemas.models.correlated_diffusion import examples
from service.schemas.models.correlated_diffusion.charts import CHARTS
from service.schemas.models.correlated_diffusion.parameters import CorrelatedDiffusionParameters
from service.schemas.models.correlated_diffusion.requests import (
    CorrelatedDiffusionCalibrate,
    CorrelatedDiffusionEvaluate,
    CorrelatedDiffusionSimulate,
)
from service.schemas.models.correlated_diffusion.summaries import (
    CorrelatedDiffusionSimulationSummary,
    CorrelatedDiffusionSummary,
)

SERIES = replace(
    NAME,
    description="The series of the row. Without it, each column of numbers is one series.",
    synonyms=(*NAME.synonyms, "series", "symbol"),
)
VALUE = Role(
    "value",
    "number",
    "The name's credit quality, spread or other level, in any unit.",
    required=False,
    synonyms=("credit_quality", "credit_state", "spread", "cds_spread", "conv_spread", "px_last"),
    sole=True,
)

MODEL = Model(
    name="correlated-diffusion",
    title="Correlated diffusions",
    description="How much do the credit qualities of many names move together, and what can "
    "a portfolio of them lose?",
    parameters=CorrelatedDiffusionParameters,
    roles=(DATE, TIME, SERIES, VALUE),
    calibrate=Operation(
        "Estimate the drift, volatility and correlation that a panel's series share.",
        CorrelatedDiffusionCalibrate,
        CorrelatedDiffusionSummary,
        examples.CALIBRATE,
    ),
    evaluate=Operation(
        "Forecast each name, its chance of reaching a default barrier, and the portfolio's loss.",
        CorrelatedDiffusionEvaluate,
        CorrelatedDiffusionSummary,
        examples.EVALUATE,
    ),
    simulate=Operation(
        "Draw a panel of values, and the common factor behind them.",
        CorrelatedDiffusionSimulate,
        CorrelatedDiffusionSimulationSummary,
        examples.SIMULATE,
    ),
    charts=CHARTS,
)
