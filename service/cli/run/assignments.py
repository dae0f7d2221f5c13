"""`--set KEY=VALUE`, read in the light of the request's JSON Schema.

The schema tells where a dot belongs to a header (`data.where.Firm.Name`), and where digits are an
id and not a number (`data.where.cusip=12345E10`). Whatever it does not know is sent as it was
typed, and the service refuses it by name.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from service.cli.errors import CommandError

# Longer runs of digits do not survive as a double, so they can only be ids.
MAX_EXACT_INTEGER = 2**53


@dataclass(frozen=True)
class Place:
    """What one place in a request may hold."""

    schemas: list[dict[str, Any]]
    definitions: dict[str, Any]

    def of_type(self, *types: str) -> list[dict[str, Any]]:
        return [
            schema for schema in self._alternatives(self.schemas) if schema.get("type") in types
        ]

    def field(self, name: str) -> "Place":
        found = [
            schema.get("properties", {}).get(name) or _entry(schema)
            for schema in self.of_type("object")
        ]
        return Place(found, self.definitions)

    def item(self) -> "Place":
        return Place(
            [schema.get("items", {}) for schema in self.of_type("array")], self.definitions
        )

    def is_flat_mapping(self) -> bool:
        """True where the user names the keys, and no value has fields of its own."""
        entries = Place([_entry(schema) for schema in self.of_type("object")], self.definitions)
        return any(entries.schemas) and not entries.of_type("object")

    def takes_free_text(self) -> bool:
        return any(not {"const", "enum", "format"} & set(text) for text in self.of_type("string"))

    def _alternatives(self, schemas: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
        for schema in schemas:
            if "$ref" in schema:
                yield from self._alternatives([self.definitions[schema["$ref"].rpartition("/")[2]]])
            elif choices := schema.get("anyOf") or schema.get("oneOf"):
                yield from self._alternatives(choices)
            else:
                yield schema


def split_pair(option: str, text: str, form: str = "KEY=VALUE") -> tuple[str, str]:
    """The two sides of the first equals sign."""
    key, sign, value = text.partition("=")
    if not (key and sign):
        raise CommandError(f"{option} {text}: write it as {form}.")
    if text.encode(errors="replace").decode() != text:
        raise CommandError(f"{option} {text}: it is not UTF-8. Check the terminal's encoding.")
    return key, value


def assign(body: dict[str, Any], assignment: str, schema: dict[str, Any]) -> None:
    """Sets one field of the body, making the objects and lists on the way to it."""
    key, text = split_pair("--set", assignment)
    try:
        _put(body, key.split("."), text, Place([schema], schema.get("$defs", {})))
    except ValueError as error:
        raise CommandError(f"--set {key}: {error}.") from None


def _put(holder: Any, path: list[str], text: str, place: Place) -> Any:
    """`holder`, or a new one for None, with the value that `text` stands for at `path`."""
    if not path:
        return _value(text, place)
    step, *rest = path
    if holder is None:
        is_list = place.of_type("array") and (step.isdecimal() or not place.of_type("object"))
        holder = [] if is_list else {}
    if isinstance(holder, list):
        if not step.isdecimal() or int(step) > len(holder):
            raise ValueError(f"{step!r} stands for a place in a list, from 0 to {len(holder)}")
        if int(step) == len(holder):
            holder.append(None)
        holder[int(step)] = _put(holder[int(step)], rest, text, place.item())
    elif isinstance(holder, dict):
        if place.is_flat_mapping():
            step, rest = ".".join(path), []
        holder[step] = _put(holder.get(step), rest, text, place.field(step))
    else:
        raise ValueError(f"what should hold {step!r} is already set to {json.dumps(holder)}")
    return holder


def _value(text: str, place: Place) -> Any:
    try:
        value = json.loads(text, parse_constant=str)
    except ValueError:
        if text.startswith(("[", "{")):
            raise ValueError('the value is not JSON; write a list as \'["JPM", "C"]\'') from None
        return text
    if place.takes_free_text() and not _is_meant(value, text, place):
        return text
    return value


def _is_meant(value: Any, text: str, place: Place) -> bool:
    """Whether JSON's reading of `text` is the one meant, at a place that takes text too."""
    if value is None or isinstance(value, bool):
        return bool(place.of_type("null" if value is None else "boolean"))
    if isinstance(value, int | float):
        is_exact = str(value) == text and abs(value) < MAX_EXACT_INTEGER
        return is_exact and bool(place.of_type("number", "integer"))
    return True


def _entry(schema: dict[str, Any]) -> dict[str, Any]:
    """The schema of a mapping's values; empty for an object with fixed fields."""
    entry = schema.get("additionalProperties")
    return entry if isinstance(entry, dict) else {}
