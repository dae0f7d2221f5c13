"""`joint-default`: the probability that several firms fail together."""

from dataclasses import replace

from service.schemas.data import DATE, NAME, TIME, Role
from service.schemas.model import Model, Operation
from service.schemas.models.joint_default import examples
from service.schemas.models.joint_default.charts import CHARTS
from service.schemas.models.joint_default.parameters import JointDefaultParameters
from service.schemas.models.joint_default.requests import (
    JointDefaultCalibrate,
    JointDefaultEvaluate,
    JointDefaultSimulate,
)
from service.schemas.models.joint_default.summaries import (
    JointDefaultSimulationSummary,
    JointDefaultSummary,
)
from service.schemas.models.structural import ROLES as FIRM_ROLES

_TERMS = ("equity", "debt", "short_term_debt", "long_term_debt", "rate")
_DESCRIPTIONS = {
    "debt": "The debt, at present value. Blanks are filled.",
    "rate": "The risk-free rate. Only the last is used, to grow the debt to the horizon.",
}

_CDS_SPREAD = Role(
    "cds_spread",
    "number",
    "The firm's CDS spread. It adds the paper's regression on expected assets, and enters no fit.",
    required=False,
    synonyms=("cds", "spread", "conv_spread", "par_spread"),
    quantity="spread",
)
ROLES = (
    DATE,
    TIME,
    replace(NAME, required=True),
    *(
        replace(role, description=_DESCRIPTIONS.get(role.name, role.description), sole=False)
        for role in FIRM_ROLES
        if role.name in _TERMS
    ),
    _CDS_SPREAD,
)

MODEL = Model(
    name="joint-default",
    title="Joint default under a common shock",
    description="How likely are several firms to fail together, given their equity and debt?",
    parameters=JointDefaultParameters,
    roles=ROLES,
    calibrate=Operation(
        "Estimate each firm's assets and its share in a common shock, and the default matrix.",
        JointDefaultCalibrate,
        JointDefaultSummary,
        examples.CALIBRATE,
    ),
    evaluate=Operation(
        "The chance that each firm, each pair and each number of firms defaults, and the loss.",
        JointDefaultEvaluate,
        JointDefaultSummary,
        examples.EVALUATE,
    ),
    simulate=Operation(
        "Draw assets and equity, under Gaussian shocks or true Poisson jumps.",
        JointDefaultSimulate,
        JointDefaultSimulationSummary,
        examples.SIMULATE,
    ),
    charts=CHARTS,
)
