"""What follows from today's belief: the curves, the regimes and the headline figures."""

from typing import Any

import numpy as np

from workers.engines.cds_index.economy import Economy
from workers.engines.cds_index.pricing import Index
from workers.engines.common.arrays import Floats, Vector
from workers.handlers.common.outcome import Columns
from workers.handlers.common.regimes import regime_columns


def default_probability(economy: Economy, beliefs: Floats, horizon: float) -> Floats:
    """One name's, within the horizon, for a belief or for each row of them."""
    return beliefs @ (1 - economy.survival(np.array([horizon], float))[0])


def outlook_figures(
    economy: Economy, index: Index, belief: Vector, horizon: float
) -> dict[str, Any]:
    """The summary's figures for today."""
    maturity = index.maturities[[index.anchor]]
    return {
        "default_probability": float(default_probability(economy, belief, horizon)),
        "stress_probability": float(belief[-1]),
        "credit_spread": float(index.spread_curve(economy, belief, maturity)[0]),
        "survival_ordered": economy.survival_is_ordered(index.maturities[-1]),
    }


def outlook_tables(
    economy: Economy, index: Index, belief: Vector, horizons: list[float]
) -> dict[str, Columns]:
    """Tables `regimes` and `term_structure`."""
    years = np.array(horizons, float)
    survival = economy.survival(years)
    return {
        "regimes": {
            **regime_columns(economy.switching, belief),
            "intensity": economy.intensities,
            "credit_spread": index.regime_spreads(economy)[:, index.anchor],
        },
        "term_structure": {
            "horizon": years,
            "default_probability": (1 - survival) @ belief,
            "survival_probability": survival @ belief,
            "credit_spread": index.spread_curve(economy, belief, years),
            **{f"survival_probability_regime_{k}": each for k, each in enumerate(survival.T, 1)},
        },
    }
