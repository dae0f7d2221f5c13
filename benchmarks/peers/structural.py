"""Duan's fit by the package `merton`, which also works out standard errors."""

from collections.abc import Callable

import numpy as np
from merton.calibration.duan_mle import duan_mle
from merton.exceptions import CalibrationConvergenceError

from benchmarks.peers.exchange import respond


def prepare(
    equity: np.ndarray, debt: float, rate: float, step: float, survival: bool
) -> Callable[[], list[float]]:
    """With `survival`, which is its default, it corrects the likelihood for the firm's survival."""
    firm = {"equity_series": equity, "debt": debt, "rf": rate, "T": 1.0, "dt": step}

    def fit() -> list[float]:
        try:
            result = duan_mle(**firm, survivor_bias_correction=survival)
        except CalibrationConvergenceError:
            return [np.nan, np.nan]
        error = np.nan if result.covariance is None else result.covariance[1, 1] ** 0.5
        return [result.asset_vol, error]

    return fit


if __name__ == "__main__":
    respond(prepare)
