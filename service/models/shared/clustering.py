"""The option by which a simulation's defaults cluster more than its model says."""

from typing import Annotated

from pydantic import Field

from service.schemas.common import Schema


class Clustering(Schema):
    """Defaults that share a factor which the model does not have."""

    asset_correlation: Annotated[float, Field(ge=0, le=0.9)] = 0.0
    """Above 0, each year draws a common factor that moves all default rates, as in Vasicek's model
    with this correlation. Their means stay. A study then shows what the wrong model costs."""
