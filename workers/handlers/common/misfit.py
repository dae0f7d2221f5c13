"""The warning that an evaluation's parameters do not describe its data."""

from collections.abc import Mapping

import numpy as np

from service.schemas.notices import Notice
from service.tables.core.table import listing
from workers.engines.common.arrays import Vector
from workers.engines.common.estimation.misfit import gain_is_material, mean_is_off, scale_is_off


def residual_misfit(residuals: Mapping[str, Vector]) -> list[Notice]:
    """From standardised residuals, under what each series is of, such as "the assets of JPM"."""
    findings = {}
    for subject, series in residuals.items():
        values = series[np.isfinite(series)]
        if scale_is_off(values):
            size = values.std(ddof=1)
            findings[subject] = f"are {size:.2g} times the size expected"
        elif mean_is_off(values):
            side = "above" if values.mean() > 0 else "below"
            findings[subject] = f"keep falling {side} what is expected"
    if not findings:
        return []
    first, *others = findings
    also = f", and those in {listing(others, str)} are off too" if others else ""
    return _misfit(f"the moves in {first} {findings[first]}{also}")


def likelihood_misfit(gain: float, observations: float, freed: int, finding: str) -> list[Notice]:
    """From the rise in log-likelihood when `freed` parameters are fitted to this data.

    Where the data is of events, they are the observations. `finding` says what is wrong, such as
    "it has 70 defaults where 12 are expected".
    """
    return _misfit(finding) if gain_is_material(gain, observations, freed) else []


def _misfit(finding: str) -> list[Notice]:
    message = (
        f"The parameters do not describe this data: {finding}. They may belong to other names or "
        "to other times. Calibrate on this data before you use the figures."
    )
    return [Notice(code="data_misfit", message=message)]
