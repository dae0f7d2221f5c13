"""Errors, as RFC 9457 problem documents."""

from http import HTTPStatus

from pydantic import BaseModel, ValidationError

from service.schemas.common import Reply
from service.schemas.spelling import suggestion

MAX_FIELD_ERRORS = 10
MAX_LOCATION_LENGTH = 200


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
    faults = error.errors(include_url=False)
    shown = [
        field_error(within + f["loc"], f["msg"] + suggestion(f, schema))
        for f in faults[:MAX_FIELD_ERRORS]
    ]
    return invalid_request(shown, len(faults))


def limit_exceeded(what: str, size: int, setting: str, limit: int) -> ProblemError:
    """The refusal of something past a limit, naming the setting that would raise it."""
    return ProblemError(
        "limit_exceeded",
        f"Too many {what}: {size:,}, and the limit is {limit:,}. "
        f"Send less, or ask the operator to raise LATENT_CREDIT_{setting.upper()}.",
        status=413,
    )
