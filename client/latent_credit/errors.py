"""What the client raises, and what it warns of."""

from typing import Any, ClassVar


class LatentCreditError(Exception):
    """A call did not succeed. The message is the service's own, where the service gave one."""

    statuses: ClassVar[tuple[int, ...]] = ()

    def __init__(self, message: str, problem: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        problem = problem or {}
        self.message = message
        self.status: int | None = problem.get("status")
        # A stable name for programs, such as `missing_column`.
        self.code: str | None = problem.get("code")
        # Each faulty `field` of the request, with its `message`.
        self.errors: list[dict[str, str]] = problem.get("errors", [])

    @property
    def field(self) -> str | None:
        """The first faulty field of the request, if the fault lies in one."""
        return self.errors[0]["field"] if self.errors else None


class InvalidRequestError(LatentCreditError):
    """The request or its data is wrong."""

    statuses = (400, 422)


class UnauthorizedError(LatentCreditError):
    """The key is missing or wrong, or the service does not answer to this host."""

    statuses = (401, 403)


class NotFoundError(LatentCreditError):
    """It does not exist, has expired, or is another owner's."""

    statuses = (404,)


class ConflictError(LatentCreditError):
    """It is not in a state that allows the call."""

    statuses = (409,)


class LimitExceededError(LatentCreditError):
    """The request is past one of the operator's limits."""

    statuses = (413, 429, 507)


class UnavailableError(LatentCreditError):
    """The service could not be reached, or could not answer, for as long as the client tried."""

    statuses = (502, 503, 504)


class JobFailedError(LatentCreditError):
    """The job was accepted, and ended with an error."""


class JobCancelledError(LatentCreditError):
    """The job was cancelled before it had a result."""


def refusal(message: str, problem: dict[str, Any]) -> LatentCreditError:
    """The error for a problem's `status`."""
    fitting = (
        one for one in LatentCreditError.__subclasses__() if problem["status"] in one.statuses
    )
    return next(fitting, LatentCreditError)(message, problem)


class LatentCreditWarning(UserWarning):
    """A result's warning that is more than a note."""


class CautionWarning(LatentCreditWarning):
    """Something weakens a number."""


class UnreliableWarning(LatentCreditWarning):
    """A number should not be used."""
