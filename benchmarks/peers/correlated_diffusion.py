"""statsmodels' MixedLM: each value on the one before, with a random intercept for each date."""

from collections.abc import Callable

import numpy as np
from statsmodels.regression.mixed_linear_model import MixedLM

from benchmarks.peers.exchange import respond


def prepare(values: np.ndarray, step: float) -> Callable[[], list[float]]:
    seen = ~np.isnan(values[:-1] + values[1:])
    starts, ends, dates = values[:-1][seen], values[1:][seen], np.nonzero(seen)[0]
    regressors = np.column_stack([np.ones(len(starts)), starts])

    def fit() -> list[float]:
        result = MixedLM(ends, regressors, dates).fit(reml=False)
        intercept, slope = result.fe_params
        common = float(np.squeeze(result.cov_re))
        variance, speed = common + result.scale, -np.log(slope) / step
        volatility = np.sqrt(variance * 2 * speed / (1 - slope**2))
        return [speed, intercept / (1 - slope), volatility, common / variance, result.llf]

    return fit


if __name__ == "__main__":
    respond(prepare)
