"""Warnings. Each code is declared once, in the `warnings.toml` of the package that gives it."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import Field

from service.schemas.common import Reply

Severity = Literal["note", "caution", "unreliable"]

_SERVICE = Path(__file__).parents[1]


class Code(NamedTuple):
    """What is declared of a warning's code."""

    severity: Severity
    meaning: str
    advice: str


@cache
def declared() -> dict[str, dict[str, Code]]:
    """The codes, by the name of the package that declares them."""
    return {
        path.parent.name: {
            code: Code(**entry) for code, entry in tomllib.loads(path.read_text("utf-8")).items()
        }
        for path in sorted(_SERVICE.rglob("warnings.toml"))
    }


@cache
def severity_of(code: str) -> Severity:
    """A code that only an earlier release gave counts as a caution."""
    found = (codes[code].severity for codes in declared().values() if code in codes)
    return next(found, "caution")


def _declared_severity(fields: dict[str, Any]) -> Severity:
    return severity_of(fields["code"])


class Notice(Reply):
    """A warning: what the reader of the numbers should know."""

    code: str
    """A stable name for programs."""
    message: str
    severity: Severity = Field(default_factory=_declared_severity)
    """`note` for what was done to the data, `caution` for what weakens a number, and `unreliable`
    for a number that should not be used. What was stored in format 1 has none."""
