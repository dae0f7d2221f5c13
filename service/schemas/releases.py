"""Keeps a stored request's meaning, and a request's digest, when options and defaults change.

A job stores the value of each option that its caller left out. Format 1 did not, so an option
whose default differs from that release's behaviour says so: `Annotated[..., Released("hessian")]`.
`released.json` lists the fields of that release. It is never edited.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import orjson
from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from service.schemas.locations import Location


@dataclass(frozen=True)
class Released:
    """Marks the value with which an option behaves as the release of format 1 did."""

    value: Any


@cache
def released_values(schema: type[BaseModel]) -> dict[str, Any]:
    """The marked value of each option that has one."""
    return {
        name: mark.value
        for name, field in schema.model_fields.items()
        for mark in field.metadata
        if isinstance(mark, Released)
    }


def left_out(body: Mapping[str, Any], request: BaseModel) -> dict[str, Any]:
    """The value that was applied for each option that the body lacks, nested as the body is."""
    values = {}
    for name, value in request:
        if isinstance(value, BaseModel):
            values[name] = left_out(body.get(name) or {}, value)
        elif name not in body:
            values[name] = value
    return values


def changed_defaults(
    body: Mapping[str, Any], request: BaseModel, applied: Mapping[str, Any], within: Location = ()
) -> Iterator[tuple[Location, Any]]:
    """What a stored body must now state, so as to mean what `left_out` gave at its submission."""
    earlier = released_values(type(request)) | dict(applied)
    for name, value in request:
        if isinstance(value, BaseModel):
            own = body.get(name) or {}, value, earlier.get(name) or {}
            yield from changed_defaults(*own, (*within, name))
        elif name in earlier and name not in body and to_jsonable_python(value) != earlier[name]:
            yield (*within, name), earlier[name]


def drop_later_options(dump: Any, value: Any) -> None:
    """Takes out of a request's dump the options added since format 1 that change nothing."""
    if isinstance(value, BaseModel):
        for name, neutral in _later_options(type(value)).items():
            if getattr(value, name) == neutral:
                dump.pop(name, None)
        for name, part in dump.items():
            if isinstance(part, dict | list):
                drop_later_options(part, getattr(value, name))
    elif isinstance(value, list) and value and isinstance(value[0], BaseModel):
        for part, item in zip(dump, value, strict=True):
            drop_later_options(part, item)


def released_fields(schema: type[BaseModel]) -> list[str]:
    """The fields that the schema had in the release of format 1."""
    known = _released_fields()
    return next((known[base.__name__] for base in schema.__mro__ if base.__name__ in known), [])


@cache
def _later_options(schema: type[BaseModel]) -> dict[str, Any]:
    fields = released_fields(schema)
    return {
        name: released_values(schema).get(name, field.default)
        for name, field in schema.model_fields.items()
        if name not in fields
    }


@cache
def _released_fields() -> dict[str, list[str]]:
    return orjson.loads(Path(__file__).with_name("released.json").read_bytes())
