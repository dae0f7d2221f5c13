"""The columns that `joint-default` asks for."""

from dataclasses import replace

from service.models.shared.firm_roles import FIRM_ROLES
from service.schemas.data import DATE, NAME, TIME, Role

_DESCRIPTIONS = {
    "debt": "The debt, at present value. Blanks are filled.",
    "rate": "The risk-free rate, at which the debt is expected to grow.",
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
    ),
    _CDS_SPREAD,
)
