"""Shocks that are not normal, with which a simulation shows what a wrong model costs."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from service.schemas.common import Schema, Share


class Garch(Schema):
    """Calm and wild spells: a step's variance is 1 − α − β + α shock² + β × that of the last."""

    alpha: Share = 0.08
    """The weight of the last shock, squared."""
    beta: Share = 0.90
    """The weight of the last variance."""

    @model_validator(mode="after")
    def _is_stationary(self) -> Self:
        if self.alpha + self.beta >= 1:
            raise ValueError("alpha + beta must be below 1, or the variance has no mean")
        return self


class Shocks(Schema):
    """The law of each step's shock. Its mean and its long-run variance stay the model's."""

    degrees_of_freedom: Annotated[float, Field(gt=2, le=1000)] | None = None
    """Draws Student's t, which has fat tails. Daily returns have about 4."""
    garch: Garch | None = None
    """Lets the variance follow a GARCH(1,1)."""


class ShockOptions(Schema):
    """For a simulation whose model has normal shocks."""

    shocks: Shocks | None = None
    """Draws fat tails, or calm and wild spells, in place of the model's normal shocks."""
