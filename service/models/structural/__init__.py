"""`structural`: a firm's assets and default probability, from its equity."""

from service.models.model import Contract, Model
from service.models.shared.backtesting import Backtesting
from service.models.structural import examples
from service.models.structural.charts import CHARTS
from service.models.structural.inheritance import TERMS, inherit
from service.models.structural.inputs import prepare
from service.models.structural.inputs.alike import Preparer
from service.models.structural.parameters import StructuralParameters
from service.models.structural.requests import (
    StructuralCalibrate,
    StructuralEvaluate,
    StructuralSimulate,
)
from service.models.structural.roles import ROLES
from service.models.structural.summaries import (
    StructuralSimulationSummary,
    StructuralSummary,
)

MODEL = Model(
    name="structural",
    title="Structural model",
    description="How likely is a firm to default, going by the price of its equity?",
    parameters=StructuralParameters,
    roles=ROLES,
    prepare=prepare,
    preparer=Preparer,
    calibrate=Contract(
        "Estimate a firm's assets, their drift and volatility, and its default probability.",
        StructuralCalibrate,
        StructuralSummary,
        examples.CALIBRATE,
    ),
    evaluate=Contract(
        "Compute default probabilities, the debt's value and its spread at given parameters.",
        StructuralEvaluate,
        StructuralSummary,
        examples.EVALUATE,
    ),
    simulate=Contract(
        "Draw a firm's equity, and the assets behind it.",
        StructuralSimulate,
        StructuralSimulationSummary,
        examples.SIMULATE,
    ),
    charts=CHARTS,
    terms=TERMS,
    inherit=inherit,
    backtest=Backtesting(
        baseline="market leverage",
        takes_outcomes=True,
        reads_no_later_row=True,
        defaults={"debt_lag_days": 60},
        fixed={"debt_fill": "previous", "smooth_debt": False},
    ),
)
