"""What a model declares about itself. Routes, batches, studies and reports follow from it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol

from service.models.shared.backtesting import Backtesting
from service.models.shared.inputs import Inputs
from service.schemas.charts import Chart
from service.schemas.common import Schema
from service.schemas.data import Role
from service.schemas.requests import Request
from service.schemas.results import Summary
from service.tables.core.spans import Span
from service.tables.core.table import Table

# Takes the request that has the field, and the table that the field names.
Reader = Callable[[Any, Table], Inputs]


class Preparer(Protocol):
    """A `prepare` for the fits of one job, which remembers what they have in common."""

    def __call__(self, request: Any, table: Table, /) -> Inputs: ...

    def alike(self, requests: Sequence[Any], spans: Sequence[Span], /) -> Sequence[Inputs | None]:
        """The inputs of those that it can tell with no table of their own."""


@dataclass(frozen=True)
class Contract:
    """What one operation of one model takes and gives."""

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
    # Checks a calibration's or an evaluation's data, and gives the arrays that the handler takes.
    # The API calls it to refuse bad data at submission, and the worker calls it again to run.
    prepare: Reader
    calibrate: Contract
    evaluate: Contract
    simulate: Contract
    # A report draws each chart whose table and columns the result has.
    charts: tuple[Chart, ...]
    backtest: Backtesting
    # True where rows are events, not samples: a window then starts on a calendar month end.
    events: bool = False
    # The options, outside `parameters`, without which the parameters mean something else.
    # A request that names a calibration takes them from it, unless it gives its own.
    terms: tuple[str, ...] = ()
    # For what naming a calibration brings beyond its parameters, terms and covariance, such as its
    # last belief. Takes those fields, the calibration's result and the body; gives the fields.
    inherit: Callable[[dict[str, Any], dict[str, Any], dict[str, Any]], dict[str, Any]] | None = (
        None
    )
    # For each field but `data` that can name a table, what reads it, as `prepare` does the data.
    readers: Mapping[str, Reader] = field(default_factory=dict)
    # For a model with quick fits. It needs a `QuickHandler`, and `reads_no_later_row`.
    preparer: Callable[[], Preparer] | None = None

    @cached_property
    def name_roles(self) -> tuple[Role, ...]:
        """The role `name`, if the model has one, as a role that a table may lack."""
        return tuple(replace(role, required=False) for role in self.roles if role.name == "name")

    @property
    def module(self) -> str:
        """The name of the model's packages."""
        return self.name.replace("-", "_")

    @property
    def class_prefix(self) -> str:
        """How the names of the model's schemas begin."""
        return self.name.title().replace("-", "")
