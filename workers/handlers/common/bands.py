"""From a calibration's estimates, or a request's covariance, to the bands of a result."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from service.schemas.covariance import Covariance
from workers.engines.common.arrays import Matrix
from workers.engines.common.estimation.bands import Band, Uncertainty
from workers.engines.common.estimation.estimates import Estimates, Parameter
from workers.handlers.common.outcome import with_blanks

# A calibration's estimates, or the covariance that an evaluation was given.
ErrorSource = Sequence[Estimates] | Covariance | None


def groups_of(source: ErrorSource) -> Sequence[Estimates | Covariance]:
    return [source] if isinstance(source, Covariance) else source or ()


def uncertainty_of(
    source: ErrorSource,
    parameters: Sequence[Parameter],
    values: ArrayLike,
) -> Uncertainty:
    return Uncertainty(parameters, np.asarray(values, float), covariance_among(source, parameters))


def covariance_among(source: ErrorSource, parameters: Sequence[Parameter]) -> Matrix:
    """The parameters are matched by name. One that the source has no error for is known."""
    places = {parameter.name: place for place, parameter in enumerate(parameters)}
    covariance = np.zeros((len(parameters), len(parameters)))
    for group in groups_of(source):
        if found := [k for k, name in enumerate(group.names) if name in places]:
            to = np.array([places[group.names[k]] for k in found])
            covariance[to[:, None], to] = (
                group.among(found)
                if isinstance(group, Covariance)
                else np.nan_to_num(group.covariance[np.ix_(found, found)])
            )
    return covariance


def band_columns(name: str, band: Band) -> dict[str, np.ma.MaskedArray]:
    """Columns `NAME_lower` and `NAME_upper`, flattened row by row."""
    return {
        f"{name}_lower": with_blanks(band.lower.ravel()),
        f"{name}_upper": with_blanks(band.upper.ravel()),
    }


def band_figures(name: str, band: Band, index: int = 0) -> dict[str, float | None]:
    """Figures `NAME_lower` and `NAME_upper` of a summary, from one place of the band."""
    return {header: cells.tolist()[index] for header, cells in band_columns(name, band).items()}
