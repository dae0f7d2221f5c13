"""The law of each firm's equity at a horizon, with no new shares and no new debt.

Equity is (8) of the assets then, and rises with them. So its quantiles are those of the normal log
cover, priced.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from workers.engines.common.arrays import Vector
from workers.engines.joint_default.forecast import Forecast
from workers.engines.joint_default.model import covers_of, log_equity_of


@dataclass(frozen=True)
class EquityLaw:
    law: Forecast
    # The debt at the horizon.
    debt: Vector
    pricing_volatility: Vector

    def quantile(self, level: float) -> Vector:
        covers = (ndtri(level) - self.law.limits) * self.law.deviation
        with np.errstate(over="ignore"):
            return self.debt * np.exp(log_equity_of(covers, self.pricing_volatility))

    def log_density(self, equity: Vector) -> Vector:
        """NaN where the equity is."""
        known = np.where(np.isnan(equity), self.debt, equity)
        covers, elasticity = covers_of(np.log(known / self.debt), self.pricing_volatility)
        scores = covers / self.law.deviation + self.law.limits
        return -(scores**2 + np.log(2 * np.pi)) / 2 - np.log(
            self.law.deviation * elasticity * equity
        )
