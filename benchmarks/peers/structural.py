"""Duan's fit with standard errors by the package `merton`, its survivorship correction off."""

from collections.abc import Callable

import numpy as np
from merton.calibration.duan_mle import duan_mle

from benchmarks.peers.exchange import respond


def prepare(equity: np.ndarray, debt: float, rate: float, step: float) -> Callable[[], list[float]]:
    def fit() -> list[float]:
        result = duan_mle(
            equity_series=equity, debt=debt, rf=rate, T=1.0, dt=step, survivor_bias_correction=False
        )
        return [result.asset_vol, result.covariance[1, 1] ** 0.5]

    return fit


if __name__ == "__main__":
    respond(prepare)
