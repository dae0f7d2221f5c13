"""The choice among the structures of the paper's Table 1, and each name's own estimates."""

import math
from collections.abc import Sequence

import numpy as np

from service.models.correlated_diffusion.inputs import CorrelatedDiffusionInputs
from service.models.correlated_diffusion.requests import CorrelatedDiffusionCalibrate
from workers.engines.common.control import Progress, stage
from workers.engines.common.estimation.bands import Band
from workers.engines.common.estimation.estimates import Estimates
from workers.engines.correlated_diffusion.fitting import Peak, checked, find_peak
from workers.engines.correlated_diffusion.layout import DRIFT_PARAMETERS
from workers.engines.correlated_diffusion.panel import Sums
from workers.handlers.common.bands import band_columns
from workers.handlers.common.outcome import Columns, Part, fit_statistics, with_blanks


def choose_structure(
    request: CorrelatedDiffusionCalibrate,
    inputs: CorrelatedDiffusionInputs,
    sums: Sums,
    progress: Progress,
) -> tuple[Peak, Part]:
    """The fit with the lowest BIC, and under `auto` table `structures`, which compares them."""
    dynamics, structures = request.dynamics, inputs.structures
    ends = np.linspace(0, 1, len(structures) + 1).tolist()
    peaks = [
        find_peak(sums, dynamics, stage(progress, ends[k], ends[k + 1]), structure)
        for k, structure in enumerate(structures)
    ]
    if request.structure != "auto":
        return checked(peaks[0], sums, dynamics), Part()
    sizes = [len(peak.process.volatilities) + len(peak.process.correlations) for peak in peaks]
    sizes = [size + len(DRIFT_PARAMETERS[dynamics]) for size in sizes]
    fits = [
        fit_statistics("mle", peak.log_likelihood, sums.observations, estimated=size)
        for peak, size in zip(peaks, sizes, strict=True)
    ]
    figures = {
        name: with_blanks([getattr(fit, name) for fit in fits])
        for name in ("log_likelihood", "aic", "bic")
    }
    # Series that move as one have no likelihood, which only the common structure can report.
    best = 0 if math.isnan(peaks[0].log_likelihood) else int(figures["bic"].argmin())
    figures["bic_excess"] = figures["bic"] - figures["bic"].min()
    chosen = [k == best for k in range(len(peaks))]
    table = {"structure": list(structures), "parameters": sizes, **figures, "chosen": chosen}
    if dynamics == "mean_reverting":
        table["reversion_speed"] = [peak.process.reversion_speed for peak in peaks]
    return checked(peaks[best], sums, dynamics), Part(tables={"structures": table})


def own_estimates(estimates: Estimates, names: Sequence[str]) -> Columns:
    """Each name's volatility and correlation with their intervals, be they its own or shared."""
    places = {name: place for place, name in enumerate(estimates.names)}
    table: dict[str, object] = {"name": list(names)}
    for field in ("volatility", "correlation"):
        rows = [places.get(field, places.get(f"{field}[{name}]", 0)) for name in names]
        table[field] = estimates.values[rows]
        table |= band_columns(field, Band(estimates.lower[rows], estimates.upper[rows]))
    return table
