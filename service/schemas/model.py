"""What a model declares about itself. Routes, batches, studies and reports follow from it."""

from dataclasses import dataclass
from typing import Any

from service.schemas.charts import Chart
from service.schemas.common import Schema
from service.schemas.data import Role
from service.schemas.requests import Request
from service.schemas.results import Summary


@dataclass(frozen=True)
class Operation:
    """One typed route of a model."""

    description: str
    request: type[Request]
    summary: type[Summary]
    # A request that runs as it stands, for the OpenAPI document. Its data is simulated.
    example: dict[str, Any]


@dataclass(frozen=True)
class Model:
    """A model's entry in the registry."""

    name: str
    title: str
    # The question that the model answers, in one sentence.
    description: str
    parameters: type[Schema]
    roles: tuple[Role, ...]
    calibrate: Operation
    evaluate: Operation
    simulate: Operation
    # A report draws each chart whose table and columns the result has.
    charts: tuple[Chart, ...]
    # True where rows are events, not samples: a window then starts on a calendar month end.
    events: bool = False
    # The options, outside `parameters`, without which the parameters mean something else.
    terms: tuple[str, ...] = ()

    @property
    def module(self) -> str:
        """The name of the model's module in `service.tables.inputs` and `workers.handlers`."""
        return self.name.replace("-", "_")

    @property
    def class_prefix(self) -> str:
        """How the names of the model's schemas begin."""
        return self.name.title().replace("-", "")
