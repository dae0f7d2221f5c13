"""Whether a panel's logarithms fit the model far better than its values (Box and Cox 1964).

The density of the values under a model of their logarithms is that of the logarithms over the
values, so the two maxima can be compared.
"""

import math

import numpy as np

from workers.engines.common.control import EngineError
from workers.engines.correlated_diffusion.fitting import find_peak
from workers.engines.correlated_diffusion.panel import Panel, sum_intervals
from workers.engines.correlated_diffusion.process import Dynamics, Structure

# Enough to tell. A larger panel is thinned to about so many values, but keeps a few names.
_TESTED_VALUES, _FEWEST_NAMES = 20_000, 8
# In log-likelihood: beyond chance, and, for each change, as if volatilities were a fifth off.
_LEAST_GAIN, _LEAST_GAIN_EACH = 15.0, 0.04


def gain_of_logs(panel: Panel, dynamics: Dynamics, structure: Structure) -> float:
    """The log-likelihood that logs gain on each change, or 0 where that is slight."""
    most = max(panel.values.shape[1] // _FEWEST_NAMES, 1)
    values = panel.values[:, :: min(math.ceil(panel.values.size / _TESTED_VALUES), most)]
    ends = values[1:][np.isfinite(np.diff(values, axis=0))]
    if (values <= 0).any() or len(ends) < _LEAST_GAIN:
        return 0.0
    try:
        plain, logs = (
            find_peak(sum_intervals(Panel(each, panel.steps)), dynamics, structure=structure)
            for each in (values, np.log(values))
        )
    except EngineError:
        return 0.0
    gain = logs.log_likelihood - float(np.log(ends).sum()) - plain.log_likelihood
    return gain / len(ends) if gain > max(_LEAST_GAIN, _LEAST_GAIN_EACH * len(ends)) else 0.0
