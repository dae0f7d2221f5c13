"""The charts that a model can declare for its report."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Chart:
    """What every chart has: a title, and the table of the result that it draws."""

    title: str
    table: str
