"""A portfolio's loss, alike in the result of every model that has one."""

import math

from service.schemas.notices import Notice
from workers.engines.common.loss import LossSummary
from workers.handlers.common.outcome import Columns, Part

# A figure that rests on fewer scenarios than this is noise.
FEW_SCENARIOS = 10


def loss_part(loss: LossSummary) -> Part:
    """The expected loss, and tables `loss` and `loss_distribution`."""
    figures = {
        "expected_loss": loss.expected_loss,
        "expected_loss_std_error": loss.expected_loss_std_error,
    }
    tables: dict[str, Columns] = {
        "loss": {
            "level": loss.levels,
            "value_at_risk": loss.value_at_risk,
            "value_at_risk_std_error": loss.value_at_risk_std_error,
            "expected_shortfall": loss.expected_shortfall,
            "expected_shortfall_std_error": loss.expected_shortfall_std_error,
        },
        "loss_distribution": {
            "loss": loss.losses,
            "probability": loss.probabilities,
            "exceedance_probability": loss.exceedance,
        },
    }
    if math.isinf(loss.scenarios):
        return Part(figures, tables)
    return Part(figures, tables, _thin_tail(loss), {"scenarios": int(loss.scenarios)})


def _thin_tail(loss: LossSummary) -> list[Notice]:
    level = loss.levels.max()
    if (1 - level) * loss.scenarios >= FEW_SCENARIOS * (1 - 1e-9):
        return []
    message = (
        f"Fewer than {FEW_SCENARIOS} of the {loss.scenarios:,.0f} scenarios lie beyond the level "
        f"{level}, so its value at risk and expected shortfall are likely too low. Raise scenarios."
    )
    return [Notice(code="few_scenarios", message=message)]
