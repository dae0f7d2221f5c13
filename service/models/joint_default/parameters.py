"""The parameters of `joint-default`."""

from collections import Counter
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from service.models.shared.firms import Money, Rate
from service.schemas.common import Name, Schema

MAX_FIRMS = 500
_MIN_VARIANCE = 1e-15
_ROUNDING = 1e-8

Dynamics = Literal["shot_noise", "gbm", "correlated_gbm"]
Level = Annotated[float, Field(ge=-1e12, le=1e12)]
Square = Annotated[
    list[Annotated[list[Level], Field(max_length=MAX_FIRMS)]], Field(max_length=MAX_FIRMS)
]


class JointDefaultFirm(Schema):
    """One firm's assets, per year, and its state on the last date."""

    name: Name
    """The firm, as the data names it."""
    drift: Annotated[float, Field(ge=-1e9, le=1e9)]
    """The paper's μ: apart from shocks, log assets grow at drift − volatility²/2."""
    volatility: Annotated[float, Field(ge=0, le=21)]
    """The paper's σ: the volatility of the firm's own part of the assets."""
    shock_variance: Annotated[float, Field(ge=0, le=401)] = 0.0
    """The paper's μ₂ρ: the variance that common shocks add in a year, before they decay."""
    shock_decay: Annotated[float, Field(ge=0, le=1e9)] = 0.0
    """The paper's δ: the rate at which a shock wears off. At 0 it is permanent."""
    shock_level: Level = 0.0
    """The paper's Z: how far shocks now depress the assets, in standard deviations."""
    asset_value: Money | None = None
    """The assets now. A firm without them is left out of probabilities and simulations."""
    debt: Money | None = None
    """The debt now, at present value."""
    initial_shock_level: Level | None = None
    """The paper's Z₀, on the first date of the data. Without it, Z₀ has its stationary law."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.volatility**2 + self.shock_variance < _MIN_VARIANCE:
            raise ValueError(f"{self.name} has no risk; raise its volatility or shock_variance")
        if (self.asset_value is None) != (self.debt is None):
            raise ValueError(f"give {self.name} both asset_value and debt, or neither")
        return self


class JointDefaultParameters(Schema):
    """Firms whose assets move together. Matrices follow the order of `firms`."""

    firms: Annotated[list[JointDefaultFirm], Field(min_length=1, max_length=MAX_FIRMS)]
    """Two firms or more."""
    correlation: Square | None = None
    """Between the firms' own parts, for `correlated_gbm`."""
    shock_covariance: Square | None = None
    """The filter's uncertainty about the shock levels. Without it they are taken as known."""
    rate: Rate | None = None
    """The risk-free rate on the last date, at which debt grows to the default point."""

    @property
    def names(self) -> list[str]:
        return [firm.name for firm in self.firms]

    @property
    def has_shocks(self) -> bool:
        return any(firm.shock_variance > 0 for firm in self.firms)

    @property
    def dynamics(self) -> Dynamics:
        if self.has_shocks:
            return "shot_noise"
        return "gbm" if self.correlation is None else "correlated_gbm"

    @model_validator(mode="after")
    def _firms_agree(self) -> Self:
        if len(self.firms) == 1:
            raise ValueError(
                f"firms lists only {self.names[0]}, and joint default needs two or more; "
                "for one firm, use the model structural"
            )
        name, count = Counter(self.names).most_common(1)[0]
        if count > 1:
            raise ValueError(f"firms lists {name!r} twice; give each name once")
        if len({firm.initial_shock_level is None for firm in self.firms}) > 1:
            raise ValueError("give initial_shock_level for every firm, or for none")
        if self.shock_covariance is not None:
            _check_covariance("shock_covariance", self.shock_covariance, len(self.firms))
        if self.correlation is not None:
            _check_covariance("correlation", self.correlation, len(self.firms))
            if np.abs(np.diagonal(self.correlation) - 1).max() > _ROUNDING:
                raise ValueError("correlation must have 1 on its diagonal")
            if self.has_shocks:
                raise ValueError(
                    "correlation is for correlated_gbm, and shock_variance for shot_noise; "
                    "give one of them"
                )
        return self


def _check_covariance(field: str, rows: list[list[float]], size: int) -> None:
    if {len(rows), *map(len, rows)} != {size}:
        raise ValueError(f"{field} must have {size} rows of {size}, one for each firm")
    matrix = np.array(rows)
    slack = _ROUNDING * np.abs(matrix).max()
    if np.abs(matrix - matrix.T).max() > slack:
        raise ValueError(f"{field} must be symmetric")
    if (smallest := np.linalg.eigvalsh(matrix)[0]) < -slack:
        raise ValueError(
            f"{field} must be positive semidefinite, but has the eigenvalue {smallest:.3g}; "
            "if it was rounded, send all its digits"
        )
