"""Places in a parsed body, as paths of keys."""

from typing import Any

Location = tuple[str, ...]


def find(body: Any, location: Location) -> Any:
    """What stands there, or None."""
    for name in location:
        body = body.get(name) if isinstance(body, dict) else None
    return body


def put(body: dict[str, Any], location: Location, value: Any) -> None:
    """Sets a value, and makes the objects around it that are missing."""
    *parents, last = location
    for name in parents:
        body[name] = body.get(name) or {}
        body = body[name]
    body[last] = value
