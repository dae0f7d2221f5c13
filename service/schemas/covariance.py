"""The covariance of a calibration's estimates, as a result gives it and a request takes it."""

from typing import Self

import numpy as np
from pydantic import model_validator

from service.schemas.common import Schema


class Covariance(Schema):
    """The covariance of the estimates that have a standard error."""

    names: list[str]
    """As in `estimates`. One that is left out is taken as known."""
    matrix: list[list[float]]

    @model_validator(mode="after")
    def _is_a_covariance(self) -> Self:
        size = len(self.names)
        if len(set(self.names)) < size:
            raise ValueError("names lists an estimate twice")
        if len(self.matrix) != size or any(len(row) != size for row in self.matrix):
            raise ValueError(f"matrix must have {size} rows and columns, one for each name")
        matrix = np.array(self.matrix).reshape(size, size)
        scale = np.sqrt(np.abs(np.diag(matrix))) + 1e-150
        if (np.diag(matrix) < 0).any() or (np.abs(matrix) / scale / scale[:, None] > 1.001).any():
            raise ValueError("matrix has a negative variance, or a correlation beyond 1")
        return self
