"""The coefficients by which covariates move the rates of each family of moves."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workers.engines.common.arrays import Floats, Integers, Matrix, Vector
from workers.engines.common.estimation.estimates import Parameter
from workers.engines.rating_migration.migration import FAMILIES

# In logs of a rate, for one standard deviation of the factor or of a covariate.
MAX_EFFECT = 5.0


@dataclass(frozen=True)
class Effects:
    """A coefficient for each covariate and each family that has a rate, family by family."""

    headers: Sequence[str]
    # [period, covariate], less its mean.
    covariates: Matrix
    families: Integers

    @cached_property
    def units(self) -> Vector:
        """[coefficient]: its covariate's standard deviation."""
        spread = self.covariates.std(axis=0)
        return np.tile(np.where(spread > 1e-12, spread, 1.0), len(self.families))

    @cached_property
    def parameters(self) -> list[Parameter]:
        names = coefficient_names(self.headers, self.families)
        bounds = zip(names, MAX_EFFECT / self.units, strict=True)
        return [Parameter(name, -bound, bound) for name, bound in bounds]

    def coefficients(self, values: Vector) -> Matrix:
        """[family, covariate]"""
        whole = np.zeros((len(FAMILIES), len(self.headers)))
        whole[self.families] = values.reshape(len(self.families), len(self.headers))
        return whole

    def shifts(self, values: Vector) -> Floats:
        """[period, 1, family]"""
        return (self.covariates @ self.coefficients(values).T)[:, None]

    def slopes(self, by_family: Floats) -> Floats:
        """[period, state, coefficient], from the derivatives in the shifts."""
        products = by_family[:, :, self.families, None] * self.covariates[:, None, None]
        return products.reshape(*by_family.shape[:2], len(self.units))


def coefficient_names(headers: Sequence[str], families: Sequence[int] | Integers) -> list[str]:
    return [f"{FAMILIES[k]}_coefficient[{header}]" for k in families for header in headers]


def loading_names(families: Sequence[int] | Integers) -> list[str]:
    return [f"{FAMILIES[k]}_loading" for k in families]
