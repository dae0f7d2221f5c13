"""The kinds of job: each operation of each model."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

from pydantic import ValidationError

from service.models.model import Contract, Model
from service.models.operations import OPERATIONS, Operation
from service.models.registry import MODELS
from service.models.shared.inputs import Inputs
from service.runtime.settings import Settings
from service.schemas.checks.booleans import check_booleans
from service.schemas.locations import Location, put
from service.schemas.problems import from_validation
from service.schemas.releases import changed_defaults
from service.schemas.requests import Request, named_data
from service.store.pieces import Plan
from service.tables.core.table import Table


@dataclass(frozen=True)
class JobKind:
    """One route that takes a job."""

    model: Model
    operation: Operation
    contract: Contract

    @property
    def name(self) -> str:
        return f"{self.model.name}.{self.operation.name}"

    @property
    def path(self) -> str:
        return f"/v1/{self.model.name}/{self.operation.name}"

    @property
    def job_schema(self) -> str:
        """The name of this kind of job in the OpenAPI document."""
        return f"{self.model.class_prefix}{self.operation.name.capitalize()}Job"

    def read_attached(self, request: Request, tables: Mapping[str, Table]) -> dict[str, Inputs]:
        """What the readers make of the tables that a request names beside its data, by field."""
        readers = {**self.model.readers, **self.operation.readers}
        return {
            name: readers[name](reduce(getattr, parents, request), tables[name])
            for (*parents, name), _ in named_data(request)
            if name != "data"
        }

    def plan(
        self,
        request: Request,
        table: Table | None,
        attached: Mapping[str, Inputs],
        settings: Settings,
    ) -> Plan | None:
        """The fits of a job that has many. `attached` is what `read_attached` gave."""
        plan = self.operation.plan
        return plan(self.model, request, table, attached, settings) if plan else None

    def validate(self, body: Any) -> Request:
        """The request that a parsed body holds, or its refusal."""
        try:
            request = self.contract.request.model_validate(body)
        except ValidationError as error:
            raise from_validation(error, self.contract.request) from None
        check_booleans(body, request)
        return request

    def restore(self, body: Any, defaults: Any) -> tuple[Request, list[tuple[Location, Any]]]:
        """A stored body's request as it was meant, and the options that it must state for that."""
        request = self.validate(body)
        changes = list(changed_defaults(body, request, defaults))
        for location, value in changes:
            put(body, location, value)
        return (self.validate(body) if changes else request), changes


_ENTRIES = [
    JobKind(model, operation, operation.contract(model))
    for model in MODELS.values()
    for operation in OPERATIONS.values()
]

KINDS = {kind.name: kind for kind in _ENTRIES}
