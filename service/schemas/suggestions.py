"""Adds "did you mean" to the refusal of an unknown field, or of an unknown value of an option."""

import re
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from service.schemas.spelling import did_you_mean


def suggestion(fault: ErrorDetails, schema: type[BaseModel]) -> str:
    """What to add to Pydantic's message, for a fault of a body of this schema."""
    near = ""
    if fault["type"] == "extra_forbidden":
        *parents, name = fault["loc"]
        near = did_you_mean(str(name), _fields_at(schema, parents))
    elif fault["type"] == "literal_error" and isinstance(fault["input"], str):
        near = did_you_mean(fault["input"], re.findall("'([^']*)'", fault["ctx"]["expected"]))
    return near and f".{near}"


def _fields_at(schema: type[BaseModel], location: list[int | str]) -> list[str]:
    """Steps that name no field, such as a place in a list, are skipped."""
    schemas = [schema]
    for step in location:
        fields = [one.model_fields[str(step)] for one in schemas if step in one.model_fields]
        schemas = [inner for field in fields for inner in _within(field.annotation)] or schemas
    return [name for one in schemas for name in one.model_fields]


def _within(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _within(argument)
