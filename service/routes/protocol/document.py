"""The OpenAPI document: FastAPI's account of the routes, and the schemas that they name."""

from typing import Any, Literal

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel, Field, create_model
from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from service.models.kinds import KINDS, JobKind
from service.models.registry import MODELS
from service.routes.protocol.replies import content
from service.schemas.problems import Problem
from service.schemas.resources.calibrations import AliasTarget, Calibration, CalibrationPage
from service.schemas.resources.datasets import Dataset, DatasetPage
from service.schemas.resources.jobs import JobPage, JobState
from service.schemas.resources.status import Health, ModelList
from service.schemas.results import Result

_REFERENCE = "#/components/schemas/{model}"
_OPEN_PATHS = ("/healthz", "/readyz")
_DESCRIPTION = """\
Estimates credit-risk models whose driver cannot be seen.

Post data and options to a model's operation, and fetch the result by the job's id; or add
`Prefer: wait=30` to get it in the reply. Errors are RFC 9457 problem documents with a stable
`code`. All data in the examples is simulated.
"""


def describe(app: FastAPI) -> dict[str, Any]:
    document = get_openapi(
        title=app.title,
        version=app.version,
        description=_DESCRIPTION,
        routes=app.routes,
        tags=[{"name": model.name, "description": model.description} for model in MODELS.values()],
    )
    for kind in KINDS.values():
        body = content(kind.contract.request.__name__)
        body["application/json"]["example"] = kind.contract.example
        document["paths"][kind.path]["post"]["requestBody"] = {"required": True, "content": body}
    for path in _OPEN_PATHS:
        document["paths"][path]["get"]["security"] = []
    # FastAPI adds this word of OpenAPI 3.2, beside which `schema` would be the whole stream's.
    stream = document["paths"]["/v1/jobs/{id}/events"]["get"]["responses"]["200"]
    stream["content"]["text/event-stream"].pop("itemSchema", None)
    bearer = {"type": "http", "scheme": "bearer", "description": "Needed if the operator set keys."}
    document["security"] = [{"apiKey": []}, {}]
    document["components"] = {"schemas": _schemas(), "securitySchemes": {"apiKey": bearer}}
    return document


class _Untitled(GenerateJsonSchema):
    """A title made of a field's name says nothing, and client generators would make it a class."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _schemas() -> dict[str, Any]:
    models: list[type[BaseModel]] = [Problem, JobPage, Dataset, DatasetPage, ModelList, Health]
    models += [Calibration, CalibrationPage, AliasTarget]
    for kind in KINDS.values():
        models += [kind.contract.request, _job(kind)]
    _, found = models_json_schema(
        [(model, "validation") for model in models],
        ref_template=_REFERENCE,
        schema_generator=_Untitled,
    )
    jobs = {kind.name: _REFERENCE.format(model=kind.job_schema) for kind in KINDS.values()}
    any_job = {
        "description": "A job of any kind, with its result once it has one.",
        "oneOf": [{"$ref": reference} for reference in jobs.values()],
        "discriminator": {"propertyName": "kind", "mapping": jobs},
    }
    return dict(sorted({**found["$defs"], "Job": any_job}.items()))


def _job(kind: JobKind) -> type[BaseModel]:
    """A job of one kind, whose result has that model's parameters and summary."""
    parameters = None if kind.operation.plan else kind.model.parameters
    # Types that are only known at run time.
    typed: Any = Result
    exactly: Any = Literal
    result = create_model(
        kind.job_schema.removesuffix("Job") + "Result",
        __base__=typed[parameters, kind.contract.summary],
        __doc__=Result.__doc__,
    )
    return create_model(
        kind.job_schema,
        __base__=JobState,
        __doc__=f"A job of kind `{kind.name}`.",
        kind=(exactly[kind.name], ...),
        result=(result | None, Field(description="Null unless the job has succeeded.")),
    )
