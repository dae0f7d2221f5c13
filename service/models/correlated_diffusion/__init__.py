"""`correlated-diffusion`: how the credit qualities of many names move together."""

from service.models.correlated_diffusion import examples
from service.models.correlated_diffusion.charts import CHARTS
from service.models.correlated_diffusion.inputs import observe, prepare
from service.models.correlated_diffusion.parameters import CorrelatedDiffusionParameters
from service.models.correlated_diffusion.requests import (
    CorrelatedDiffusionCalibrate,
    CorrelatedDiffusionEvaluate,
    CorrelatedDiffusionSimulate,
)
from service.models.correlated_diffusion.roles import ROLES
from service.models.correlated_diffusion.summaries import (
    CorrelatedDiffusionSimulationSummary,
    CorrelatedDiffusionSummary,
)
from service.models.model import Contract, Model
from service.models.shared.backtesting import Backtesting
from service.models.shared.books.reading import book_reader
from service.models.shared.books.roles import POSITION_ROLES

MODEL = Model(
    name="correlated-diffusion",
    title="Correlated diffusions",
    description="How much do the credit qualities of many names move together, and what can "
    "a portfolio of them lose?",
    parameters=CorrelatedDiffusionParameters,
    roles=ROLES,
    prepare=prepare,
    calibrate=Contract(
        "Estimate the drift, volatility and correlation of a panel's series.",
        CorrelatedDiffusionCalibrate,
        CorrelatedDiffusionSummary,
        examples.CALIBRATE,
    ),
    evaluate=Contract(
        "Forecast each name, its chance of reaching a default barrier, and the portfolio's loss.",
        CorrelatedDiffusionEvaluate,
        CorrelatedDiffusionSummary,
        examples.EVALUATE,
    ),
    simulate=Contract(
        "Draw a panel of values, and the common factor behind them.",
        CorrelatedDiffusionSimulate,
        CorrelatedDiffusionSimulationSummary,
        examples.SIMULATE,
    ),
    charts=CHARTS,
    readers={"portfolio": book_reader(POSITION_ROLES)},
    backtest=Backtesting(
        baseline="each name's own random walk",
        observe=observe,
        defaults={"bootstrap_replications": 0},
    ),
)
