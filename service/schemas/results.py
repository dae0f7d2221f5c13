"""What the results of all models have in common."""

from typing import Any, Generic, Literal, TypeVar

from pydantic import Field

from service.schemas.common import Reply, Schema
from service.schemas.covariance import Covariance
from service.schemas.notices import Notice

# How a person reads a number. In JSON every figure is a plain decimal.
Display = Literal["number", "count", "money", "percent", "bp", "years", "text"]
# A smaller probability is not worth its digits: no model is that exact.
LEAST_SHOWN = 1e-6
NEGLIGIBLE = "<0.0001%"
TableColumns = dict[str, list[float | str | bool | None]]


class Estimate(Reply):
    """One estimated quantity, with its 95% interval."""

    name: str
    value: float | None
    std_error: float | None
    """Null if the value is on a bound or not identified; a warning says which."""
    lower: float | None
    upper: float | None
    at_bound: bool
    identified: bool
    """False if the data cannot tell this value from very different ones."""


class Fit(Reply):
    """How well the parameters explain the data."""

    method: str
    log_likelihood: float | None
    """With all constants, in the units of the data, given the first observation."""
    aic: float | None
    bic: float | None
    observations: int
    converged: bool | None
    """True only at a verified optimum. Null where nothing was estimated."""


class Provenance(Reply):
    """What it takes to reproduce the result."""

    version: str
    seed: int
    input_sha256: str
    """A digest of the request's options and of the data that it selected."""
    settings: dict[str, Any]
    """Every option as it was applied, defaults included, with the clock, units and roles."""


class Summary(Reply):
    """A result's single figures. Each is declared with `figure`; null means it does not apply."""


def figure(title: str, description: str, display: Display = "number", *, lead: bool = False) -> Any:
    """Declares a field of a summary. A report opens with the `lead` figures, in these words."""
    return Field(
        default=None,
        title=title,
        description=description,
        json_schema_extra={"x-display": display, "x-lead": lead},
    )


P = TypeVar("P", bound=Schema | None)
S = TypeVar("S", bound=Summary)


class Result(Reply, Generic[P, S]):
    """What a job computed."""

    parameters: P
    """Can be sent back unchanged as the `parameters` of `evaluate` and `simulate`."""
    estimates: list[Estimate]
    covariance: Covariance | None = None
    """That of `estimates`. Null where nothing was estimated; absent from a job of format 1."""
    fit: Fit | None
    summary: S
    tables: dict[str, TableColumns]
    """Each table maps its column names to lists of equal length."""
    last_fits: list[dict[str, Any]] | None = None
    """Of a batch of calibrations: what each group's last fit brings to a batch of evaluations."""
    warnings: list[Notice]
    provenance: Provenance
