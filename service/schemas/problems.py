"""Errors, as RFC 9457 problem documents."""

import re
from collections.abc import Sequence
from http import HTTPStatus

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from service.schemas.common import Reply
from service.schemas.spelling import suggestion

MAX_FIELD_ERRORS = 10
MAX_LOCATION_LENGTH = 200
_PLAIN_TYPES = ("str", "float", "int", "bool", "date")
_COMPOUND_TYPE = re.compile(r"(list|dict|literal|union|function-\w+)\[.*\]|constrained-\w+")
_SHOULD_BE = "Input should be "


class FieldError(Reply):
    """One thing wrong with one field of a request."""

    field: str
    message: str


class Problem(Reply):
    """What went wrong, and what to do about it."""

    type: str = "about:blank"
    title: str
    status: int
    code: str
    """A stable name for programs."""
    detail: str
    errors: list[FieldError] = []


class ProblemError(Exception):
    """Refuses a request, or fails a job. `detail` names the field, column or row, and the cure."""

    def __init__(
        self, code: str, detail: str, status: int = 422, errors: list[FieldError] | None = None
    ) -> None:
        super().__init__(detail)
        self.problem = Problem(
            title=HTTPStatus(status).phrase,
            status=status,
            code=code,
            detail=detail,
            errors=errors or [],
        )


def invalid_request(errors: list[FieldError], count: int) -> ProblemError:
    """The refusal of a request with `count` faults, of which `errors` are shown."""
    detail = "; ".join(f"{error.field}: {error.message}" for error in errors)
    if count > len(errors):
        detail += f"; and {count - len(errors)} more"
    return ProblemError("invalid_request", detail, errors=errors)


def field_error(location: tuple[int | str, ...], message: str) -> FieldError:
    """Pydantic's account of one fault, without the input, which may be huge or not finite."""
    field = ".".join(map(str, location))[:MAX_LOCATION_LENGTH] or "request"
    return FieldError(field=field, message=message.removeprefix("Value error, "))


def from_validation(
    error: ValidationError, schema: type[BaseModel], within: tuple[str, ...] = ()
) -> ProblemError:
    """The refusal of a request that does not fit its schema, or whose part `within` does not."""
    return from_faults(error.errors(include_url=False), schema, within)


def from_faults(
    faults: Sequence[ErrorDetails], schema: type[BaseModel], within: tuple[str, ...] = ()
) -> ProblemError:
    """Pydantic has a fault for each type that a field could take. Here they become one."""
    by_field: dict[tuple[int | str, ...], list[str]] = {}
    for fault in faults[:MAX_FIELD_ERRORS]:
        message = fault["msg"] + suggestion(fault, schema)
        by_field.setdefault(within + _without_types(fault), []).append(message)
    shown = [
        field_error(field, ", or ".join([first, *(m.removeprefix(_SHOULD_BE) for m in others)]))
        for field, (first, *others) in by_field.items()
    ]
    return invalid_request(shown, len(shown) + len(faults[MAX_FIELD_ERRORS:]))


def _without_types(fault: ErrorDetails) -> tuple[int | str, ...]:
    """A fault's location, without the steps by which Pydantic names one of a field's types."""
    steps = [step for step in fault["loc"] if not _COMPOUND_TYPE.fullmatch(str(step))]
    is_plain_type = steps and steps[-1] in _PLAIN_TYPES and fault["type"].startswith(str(steps[-1]))
    return tuple(steps[:-1] if is_plain_type else steps)


def limit_exceeded(what: str, size: int, setting: str, limit: int) -> ProblemError:
    """The refusal of something past a limit, naming the setting that would raise it."""
    return ProblemError(
        "limit_exceeded",
        f"Too many {what}: {size:,}, and the limit is {limit:,}. "
        f"Send less, or ask the operator to raise LATENT_CREDIT_{setting.upper()}.",
        status=413,
    )
