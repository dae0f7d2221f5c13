"""Suggestions for a misspelt word, such as an unknown field or an unknown value of an option."""

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from typing import Any, get_args

from pydantic import BaseModel
from pydantic_core import ErrorDetails

_LONGEST_WORD = 100
_MOST_CHOICES = 2_000


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that starts with a space, to end a message with; or "" if no choice is close."""
    folded = {choice.casefold(): choice for choice in choices if len(choice) <= _LONGEST_WORD}
    near = get_close_matches(word[:_LONGEST_WORD].casefold(), [*folded][:_MOST_CHOICES], 1, 0.7)
    return f" Did you mean {folded[near[0]]!r}?" if near else ""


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
