"""`counting-process`: events whose rates are hidden."""

from service.models.counting_process import examples
from service.models.counting_process.charts import CHARTS
from service.models.counting_process.inputs import events_in, prepare
from service.models.counting_process.parameters import CountingProcessParameters
from service.models.counting_process.requests import (
    CountingProcessCalibrate,
    CountingProcessEvaluate,
    CountingProcessSimulate,
)
from service.models.counting_process.roles import ROLES
from service.models.counting_process.summaries import (
    CountingProcessSimulationSummary,
    CountingProcessSummary,
)
from service.models.model import Contract, Model
from service.models.shared.backtesting import Backtesting
from service.models.shared.regimes import inherit_regimes

MODEL = Model(
    name="counting-process",
    title="Events with hidden rates",
    description="Given the events so far, how high is their rate now, and how many are to come?",
    parameters=CountingProcessParameters,
    roles=ROLES,
    prepare=prepare,
    calibrate=Contract(
        "Estimate hidden regimes and their event rates, or a gamma law of rates.",
        CountingProcessCalibrate,
        CountingProcessSummary,
        examples.CALIBRATE,
    ),
    evaluate=Contract(
        "Filter and smooth the hidden rates, and forecast the events to come.",
        CountingProcessEvaluate,
        CountingProcessSummary,
        examples.EVALUATE,
    ),
    simulate=Contract(
        "Draw events, and the hidden regimes or rates behind them.",
        CountingProcessSimulate,
        CountingProcessSimulationSummary,
        examples.SIMULATE,
    ),
    charts=CHARTS,
    events=True,
    terms=("observation", "period_years", "depleting"),
    inherit=inherit_regimes,
    backtest=Backtesting(baseline="one regime", observe=events_in),
)
