"""Refuses `true` and `false` in place of a number, which Pydantic would read as 1 and 0.

Its strict mode would do that too, but would also refuse 1e6 as a count.
"""

from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from service.schemas.problems import field_error, invalid_request

_Place = tuple[int | str, ...]


def check_booleans(body: Any, request: BaseModel) -> None:
    """Compares a parsed body with the request that it was read as."""
    for location in _misread(body, request, ()):
        raise invalid_request([field_error(location, "this field takes no true or false")], 1)


def _misread(sent: Any, read: Any, location: _Place) -> Iterator[_Place]:
    if isinstance(sent, bool) and not isinstance(read, bool):
        yield location
    elif isinstance(sent, dict | list):
        for key, item in sent.items() if isinstance(sent, dict) else enumerate(sent):
            if isinstance(item, (bool, dict, list)):
                part = vars(read)[str(key)] if isinstance(read, BaseModel) else read[key]
                # A field of any type keeps the very object that was sent.
                if part is not item:
                    yield from _misread(item, part, (*location, key))
