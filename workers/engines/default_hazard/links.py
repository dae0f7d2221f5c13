"""The two links. Both are symmetric, so ln(1 − F(x)) = ln F(−x)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from workers.engines.common.arrays import Floats, Matrix
from workers.engines.default_hazard.sums import tabulate

_Function = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Link:
    """F, its logarithm and its inverse, and the variance of the law."""

    cdf: _Function
    log_cdf: _Function
    quantile: _Function
    variance: float

    @cached_property
    def table(self) -> Matrix:
        return tabulate(self.cdf)

    @cached_property
    def log_table(self) -> Matrix:
        return tabulate(self.log_cdf)

    def asset_correlation(self, loading: float) -> float:
        return float(loading**2 / (self.variance + loading**2))


LINKS = {
    "probit": Link(special.ndtr, special.log_ndtr, special.ndtri, 1.0),
    "logit": Link(special.expit, special.log_expit, special.logit, np.pi**2 / 3),
}
