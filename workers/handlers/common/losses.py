"""A portfolio's loss, alike in the result of every model that has one."""

import math
from collections.abc import Sequence

import numpy as np

from service.schemas.notices import Notice
from workers.engines.common.estimation.bands import Band
from workers.engines.common.losses.distribution import LossSummary
from workers.handlers.common.bands import band_columns, band_figures
from workers.handlers.common.outcome import Columns, Part

# A figure that rests on fewer scenarios than this is noise.
FEW_SCENARIOS = 10


def loss_part(loss: LossSummary, extremes: Sequence[LossSummary] = ()) -> Part:
    """The value at risk and the expected loss, and tables `loss` and `loss_distribution`.

    `extremes` holds the loss at each of `Uncertainty.extremes`, from the same random draws.
    Without them the bands are blank.
    """
    band, highest = _band(loss, extremes, "value_at_risk"), int(loss.levels.argmax())
    figures = {
        "value_at_risk": float(loss.value_at_risk[highest]),
        **band_figures("value_at_risk", band, highest),
        "value_at_risk_level": float(loss.levels[highest]),
        "expected_loss": loss.expected_loss,
        "expected_loss_std_error": loss.expected_loss_std_error,
    }
    tables: dict[str, Columns] = {
        "loss": {
            "level": loss.levels,
            "value_at_risk": loss.value_at_risk,
            **band_columns("value_at_risk", band),
            "value_at_risk_std_error": loss.value_at_risk_std_error,
            "expected_shortfall": loss.expected_shortfall,
            **band_columns("expected_shortfall", _band(loss, extremes, "expected_shortfall")),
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


def _band(loss: LossSummary, extremes: Sequence[LossSummary], measure: str) -> Band:
    values = np.array([getattr(each, measure) for each in (loss, *extremes)], dtype=float)
    if not extremes:
        values[:] = np.nan
    return Band(values.min(axis=0), values.max(axis=0))


def _thin_tail(loss: LossSummary) -> list[Notice]:
    level = loss.levels.max()
    if (1 - level) * loss.scenarios >= FEW_SCENARIOS * (1 - 1e-9):
        return []
    message = (
        f"Fewer than {FEW_SCENARIOS} of the {loss.scenarios:,.0f} scenarios lie beyond the level "
        f"{level}, so its value at risk and expected shortfall are likely too low. Raise scenarios."
    )
    return [Notice(code="few_scenarios", message=message)]
