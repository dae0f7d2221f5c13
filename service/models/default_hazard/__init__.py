"""`default-hazard`: default rates from scores and counts, and the hidden factor behind them."""

from service.models.default_hazard import examples
from service.models.default_hazard.backtesting import BACKTESTING
from service.models.default_hazard.charts import CHARTS
from service.models.default_hazard.inputs import prepare, read_macro_scenarios
from service.models.default_hazard.parameters import DefaultHazardParameters
from service.models.default_hazard.requests import (
    DefaultHazardCalibrate,
    DefaultHazardEvaluate,
    DefaultHazardSimulate,
    inherit,
)
from service.models.default_hazard.roles import ROLES
from service.models.default_hazard.summaries import (
    DefaultHazardSimulationSummary,
    DefaultHazardSummary,
)
from service.models.model import Contract, Model
from service.models.shared.books.reading import book_reader
from service.models.shared.books.roles import LOAN_ROLES

MODEL = Model(
    name="default-hazard",
    title="Default rates and their hidden factor",
    description="What does the history of defaults say of the probability of default, and how "
    "much of it is a hidden common factor?",
    parameters=DefaultHazardParameters,
    roles=ROLES,
    prepare=prepare,
    calibrate=Contract(
        "Estimate default probabilities and the asset correlation from counts or firms' rows.",
        DefaultHazardCalibrate,
        DefaultHazardSummary,
        examples.CALIBRATE,
    ),
    evaluate=Contract(
        "Default probabilities, the law of the count, and a book's loss and allowance.",
        DefaultHazardEvaluate,
        DefaultHazardSummary,
        examples.EVALUATE,
    ),
    simulate=Contract(
        "Draw a history of defaults, and the hidden factor behind it.",
        DefaultHazardSimulate,
        DefaultHazardSimulationSummary,
        examples.SIMULATE,
    ),
    charts=CHARTS,
    terms=("covariate_lag", "grades"),
    inherit=inherit,
    readers={"portfolio": book_reader(LOAN_ROLES), "macro_scenarios": read_macro_scenarios},
    backtest=BACKTESTING,
)
