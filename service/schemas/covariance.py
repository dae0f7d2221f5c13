"""The covariance of a calibration's estimates, as a result gives it and a request takes it."""

from typing import Self

import numpy as np
from pydantic import model_validator

from service.schemas.common import Schema


class Covariance(Schema):
    """The covariance of the estimates that have a standard error."""

    names: list[str]
    """As in `estimates`. One that is left out is taken as known."""
    matrix: list[list[float]] | None = None
    """The whole covariance. A result with over 300 estimates has `blocks` and `factors` instead."""
    blocks: list[list[list[float]]] = []
    """Square blocks along the diagonal, in the order of `names`."""
    factors: list[list[float]] = []
    """Loadings F for the first names, a row for each. The covariance is the blocks plus FF′."""

    def among(self, places: list[int]) -> np.ndarray:
        """The whole covariance of the names at these places, which increase."""
        if self.matrix is not None:
            return np.array(self.matrix).take(places, 0).take(places, 1)
        wanted, start = np.array(places), 0
        whole = np.zeros((len(places), len(places)))
        for block in self.blocks:
            rows = slice(*wanted.searchsorted([start, start + len(block)]))
            own, start = wanted[rows] - start, start + len(block)
            whole[rows, rows] = np.array(block)[np.ix_(own, own)]
        if loaded := wanted.searchsorted(len(self.factors)):
            loadings = np.array(self.factors)[wanted[:loaded]]
            whole[:loaded, :loaded] += loadings @ loadings.T
        return whole

    @model_validator(mode="after")
    def _is_a_covariance(self) -> Self:
        size = len(self.names)
        if len(set(self.names)) < size:
            raise ValueError("names lists an estimate twice")
        if self.matrix is None:
            self._check_parts(size)
            return self
        if self.blocks or self.factors:
            raise ValueError("give either matrix, or blocks and factors")
        if len(self.matrix) != size or any(len(row) != size for row in self.matrix):
            raise ValueError(f"matrix must have {size} rows and columns, one for each name")
        matrix = np.array(self.matrix).reshape(size, size)
        scale = np.sqrt(np.abs(variances := matrix.diagonal())) + 1e-150
        beyond = np.abs(matrix) / scale / scale[:, None] > 1.001
        if np.count_nonzero(variances < 0) or np.count_nonzero(beyond):
            raise ValueError("matrix has a negative variance, or a correlation beyond 1")
        return self

    def _check_parts(self, size: int) -> None:
        square = all({*map(len, block)} == {len(block)} for block in self.blocks)
        if not square or sum(map(len, self.blocks)) != size:
            raise ValueError(f"give matrix, or square blocks with {size} rows in all")
        if any(row[k] < 0 for block in self.blocks for k, row in enumerate(block)):
            raise ValueError("blocks has a negative variance")
        if len(self.factors) > size or len({*map(len, self.factors)}) > 1:
            raise ValueError(f"factors must have at most {size} rows, all of one length")
