"""The kinds of job: each operation of each model."""

from dataclasses import dataclass
from functools import reduce
from typing import Any

from pydantic import ValidationError

from service.schemas.booleans import check_booleans
from service.schemas.campaigns import batch_operation, study_operation
from service.schemas.data import Data
from service.schemas.model import Model, Operation
from service.schemas.problems import from_validation
from service.schemas.registry import MODELS
from service.schemas.requests import Request

OPERATIONS = ("calibrate", "evaluate", "simulate", "batch", "study")


@dataclass(frozen=True)
class Kind:
    """One route that takes a job."""

    model: Model
    verb: str
    operation: Operation

    @property
    def name(self) -> str:
        return f"{self.model.name}.{self.verb}"

    @property
    def path(self) -> str:
        return f"/v1/{self.model.name}/{self.verb}"

    @property
    def job_schema(self) -> str:
        """The name of this kind of job in the OpenAPI document."""
        return f"{self.model.class_prefix}{self.verb.capitalize()}Job"

    @property
    def data_path(self) -> tuple[str, ...]:
        """Where in the body the data stands; empty if the operation takes none."""
        paths = {"calibrate": ("data",), "evaluate": ("data",), "batch": ("calibrate", "data")}
        return paths.get(self.verb, ())

    @property
    def is_campaign(self) -> bool:
        """True for a batch or a study."""
        return self.verb in ("batch", "study")

    @property
    def draws_seed(self) -> bool:
        """True where a request without a seed gets a random one. Elsewhere it gets 0."""
        return self.verb in ("simulate", "study")

    def data(self, request: Request) -> Data | None:
        found: Any = reduce(getattr, self.data_path, request)
        return found if self.data_path else None

    def validate(self, body: Any) -> Request:
        """The request that a parsed body holds, or its refusal."""
        try:
            request = self.operation.request.model_validate(body)
        except ValidationError as error:
            raise from_validation(error) from None
        check_booleans(body, request)
        return request


def _kinds(model: Model) -> list[Kind]:
    own = model.calibrate, model.evaluate, model.simulate
    operations = (*own, batch_operation(model), study_operation(model))
    return [Kind(model, *pair) for pair in zip(OPERATIONS, operations, strict=True)]


KINDS = {kind.name: kind for model in MODELS.values() for kind in _kinds(model)}
