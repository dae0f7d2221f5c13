"""Each name's standardised residuals."""

import numpy as np

from workers.engines.common.arrays import Matrix
from workers.engines.correlated_diffusion.panel import Panel, Sums
from workers.engines.correlated_diffusion.process import Process
from workers.engines.correlated_diffusion.unequal import Shocks


def standard_residuals(panel: Panel, process: Process) -> Matrix:
    """(step, name): each change less its mean, over its standard deviation."""
    years = panel.steps[:, None]
    residuals = np.diff(panel.values, axis=0)
    residuals -= process.mean_change(panel.values[:-1], years)
    residuals /= process.deviation(years)
    residuals /= process.scales
    return residuals


def own_residuals(sums: Sums, process: Process) -> Matrix:
    """What the common shock leaves of each residual, from `sums` with lag 1. Standard normal."""
    if process.structure != "common":
        return Shocks(sums, process).own
    residuals, counts = standard_residuals(sums.panel, process)[sums.rows], sums.counts[:, None]
    variance = (1 - process.correlation) * (1 - 1 / counts)
    residuals -= np.nansum(residuals, axis=1, keepdims=True) / counts
    return residuals / np.sqrt(np.where(variance > 0, variance, np.nan))
