"""What the requests of all models have in common."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, Field, GetJsonSchemaHandler
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema
from pydantic_core.core_schema import union_schema

from service.schemas.common import Name, Schema, Seed
from service.schemas.covariance import Covariance
from service.schemas.data import Data
from service.schemas.locations import Location, put
from service.schemas.releases import Released
from service.schemas.resources.calibrations import CalibrationReference


class JobReference(Schema):
    """Names an earlier job. As `parameters`, it also brings that job's terms and warnings."""

    job_id: str


class _OrReference:
    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> JsonSchemaValue:
        references = (JobReference, CalibrationReference)
        for reference in references:
            reference.model_rebuild()
        # Within a union each is written as a reference, and not spelt out.
        others = handler(union_schema([each.__pydantic_core_schema__ for each in references]))
        return {"anyOf": [handler(schema), *others["anyOf"]]}


P = TypeVar("P", bound=Schema)

# Parameters that a client may also name by a job or a calibration. The API swaps the reference for
# the values before it validates, so validators and handlers only ever see a P.
Given = Annotated[P, _OrReference()]


_Remark = Annotated[str, Field(max_length=1000)]


class Request(Schema):
    """The body of a submission."""

    seed: Seed | None = None
    """Fixes every random draw. Without it a simulation draws a seed, and reports it."""
    tables: Annotated[list[Name], Field(max_length=100)] | None = None
    """The names of the tables wanted, or `[]` for none. By default, all of them."""
    label: Name | None = None
    """A text that the job shows, and that jobs can be listed by. It is no part of the digest."""
    metadata: Annotated[dict[Name, _Remark], Field(max_length=32)] = {}
    """Texts that the job shows. They are no part of the digest."""

    def given_seed(self) -> int | None:
        """The seed that the client chose, wherever in the request it stands."""
        return self.seed

    def simulated_values(self) -> int:
        """About how many random values the job draws (paths times steps), held to a limit."""
        return 0


class CalibrateRequest(Request):
    """Estimates parameters from data."""

    data: Data
    intervals: Annotated[Literal["robust", "hessian"], Released("hessian")] = "robust"
    """`robust` widens an interval where the data is less regular than the model assumes, as with
    fat tails or calm and wild spells. `hessian` holds only if the model is true."""


class EvaluateRequest(Request):
    """Computes at given parameters."""

    data: Data | None = None
    """With data, the result also holds the filtered state and the log-likelihood."""
    covariance: Covariance | None = None
    """That of the estimates behind `parameters`, for the bands. A named calibration brings its
    own. With none, the bands are null."""


class SimulateRequest(Request):
    """Draws data, and the hidden truth behind it."""

    def calibration_defaults(self) -> dict[str, Any]:
        """The fields that a study's calibration takes from this request, unless it sets them."""
        return {}


def named_data(request: BaseModel, within: Location = ()) -> Iterator[tuple[Location, Data]]:
    """Each table that a request names, with its place. The main one is in a field `data`."""
    for name, value in _parts(request):
        if isinstance(value, Data):
            yield (*within, name), value
        elif isinstance(value, Request):
            yield from named_data(value, (*within, name))


def _parts(request: BaseModel) -> list[tuple[str, BaseModel]]:
    """The fields that are objects. Pydantic's `isinstance` is too slow to ask of every field."""
    return [(name, part) for name, part in vars(request).items() if Schema in type(part).__mro__]


def options_of(request: Request, without: set[str], mode: str) -> dict[str, Any]:
    """The request's options, without these fields of each table that it names."""
    remarks = {"label": True, "metadata": True}
    excluded: dict[str, Any] = {
        name: {**remarks} for name, part in _parts(request) if isinstance(part, Request)
    }
    excluded |= remarks
    for location, _ in named_data(request):
        put(excluded, location, without)
    return request.model_dump(mode=mode, exclude=excluded)
