"""`cds-index`: the hidden state of the economy, read from CDS index spreads."""

from service.models.cds_index import examples
from service.models.cds_index.charts import CHARTS
from service.models.cds_index.inheritance import inherit
from service.models.cds_index.inputs import observe, prepare
from service.models.cds_index.parameters import CdsIndexParameters
from service.models.cds_index.requests import (
    CdsIndexCalibrate,
    CdsIndexEvaluate,
    CdsIndexSimulate,
)
from service.models.cds_index.roles import ROLES
from service.models.cds_index.summaries import CdsIndexSimulationSummary, CdsIndexSummary
from service.models.model import Contract, Model
from service.models.shared.backtesting import Backtesting
from service.models.shared.books.reading import book_reader
from service.models.shared.books.roles import QUOTED_ROLES

MODEL = Model(
    name="cds-index",
    title="CDS index with a hidden economy",
    description="What do index spreads say of the economy's hidden regime, and of future defaults?",
    parameters=CdsIndexParameters,
    roles=ROLES,
    prepare=prepare,
    calibrate=Contract(
        "Estimate the regimes' switching rates and default intensities from index spreads.",
        CdsIndexCalibrate,
        CdsIndexSummary,
        examples.CALIBRATE,
    ),
    evaluate=Contract(
        "Regime probabilities, survival and spread curves, and the exact law of the defaults.",
        CdsIndexEvaluate,
        CdsIndexSummary,
        examples.EVALUATE,
    ),
    simulate=Contract(
        "Draw the regimes, the defaults, the market's signal and belief, and the spreads.",
        CdsIndexSimulate,
        CdsIndexSimulationSummary,
        examples.SIMULATE,
    ),
    charts=CHARTS,
    terms=("portfolio_size", "recovery", "risk_premium", "maturity", "maturities", "rate"),
    inherit=inherit,
    readers={"portfolio": book_reader(QUOTED_ROLES)},
    backtest=Backtesting(baseline="a log-normal random walk", observe=observe),
)
