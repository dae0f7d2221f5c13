"""`joint-default`: the probability that several firms fail together."""

from service.models.joint_default import examples
from service.models.joint_default.charts import CHARTS
from service.models.joint_default.inheritance import inherit
from service.models.joint_default.inputs import observe, prepare
from service.models.joint_default.parameters import JointDefaultParameters
from service.models.joint_default.requests import (
    JointDefaultCalibrate,
    JointDefaultEvaluate,
    JointDefaultSimulate,
)
from service.models.joint_default.roles import ROLES
from service.models.joint_default.summaries import (
    JointDefaultSimulationSummary,
    JointDefaultSummary,
)
from service.models.model import Contract, Model
from service.models.shared.backtesting import Backtesting
from service.models.shared.books.reading import book_reader
from service.models.shared.books.roles import POSITION_ROLES

MODEL = Model(
    name="joint-default",
    title="Joint default under a common shock",
    description="How likely are several firms to fail together, given their equity and debt?",
    parameters=JointDefaultParameters,
    roles=ROLES,
    prepare=prepare,
    calibrate=Contract(
        "Estimate each firm's assets and its share in a common shock, and the default matrix.",
        JointDefaultCalibrate,
        JointDefaultSummary,
        examples.CALIBRATE,
    ),
    evaluate=Contract(
        "The chance that each firm, each pair and each number of firms defaults, and the loss.",
        JointDefaultEvaluate,
        JointDefaultSummary,
        examples.EVALUATE,
    ),
    simulate=Contract(
        "Draw assets and equity, under Gaussian shocks or true Poisson jumps.",
        JointDefaultSimulate,
        JointDefaultSimulationSummary,
        examples.SIMULATE,
    ),
    charts=CHARTS,
    terms=("horizon", "horizons"),
    inherit=inherit,
    readers={"portfolio": book_reader(POSITION_ROLES)},
    backtest=Backtesting(
        baseline="independent firms",
        observe=observe,
        takes_outcomes=True,
        defaults={"debt_lag_days": 60},
        fixed={"debt_fill": "previous", "smooth_debt": False},
    ),
)
