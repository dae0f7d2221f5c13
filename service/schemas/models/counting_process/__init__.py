"""`counting-process`: events whose rates are hidden."""

from service.schemas.data import DATE, TIME, Role
from service.schemas.model import Model, Operation
from service.schemas.models.counting_process import examples
from service.schemas.models.counting_process.charts import CHARTS
from service.schemas.models.counting_process.parameters import CountingProcessParameters
from service.schemas.models.counting_process.requests import (
    CountingProcessCalibrate,
    CountingProcessEvaluate,
    CountingProcessSimulate,
)
from service.schemas.models.counting_process.summaries import (
    CountingProcessSimulationSummary,
    CountingProcessSummary,
)

TYPE = Role(
    "type",
    "text",
    "The type of the event; by default there is one.",
    required=False,
    synonyms=("event_type", "kind", "category"),
)
COUNT = Role(
    "count",
    "number",
    "The number of events: 1 by default, and 0 for a row that only sets the exposure.",
    required=False,
    synonyms=("counts", "events", "event_count", "defaults"),
)
EXPOSURE = Role(
    "exposure",
    "number",
    "The amount at risk of the row's type from this row on; 1 by default.",
    required=False,
    synonyms=("at_risk",),
)

MODEL = Model(
    name="counting-process",
    title="Events with hidden rates",
    description="Given the events so far, how high is their rate now, and how many are to come?",
    parameters=CountingProcessParameters,
    roles=(DATE, TIME, TYPE, COUNT, EXPOSURE),
    calibrate=Operation(
        "Estimate hidden regimes and their event rates, or a gamma law of rates.",
        CountingProcessCalibrate,
        CountingProcessSummary,
        examples.CALIBRATE,
    ),
    evaluate=Operation(
        "Filter and smooth the hidden rates, and forecast the events to come.",
        CountingProcessEvaluate,
        CountingProcessSummary,
        examples.EVALUATE,
    ),
    simulate=Operation(
        "Draw events, and the hidden regimes or rates behind them.",
        CountingProcessSimulate,
        CountingProcessSimulationSummary,
        examples.SIMULATE,
    ),
    charts=CHARTS,
    events=True,
)
