"""A summary's figures, in the words that their model gave them."""

from dataclasses import dataclass
from typing import Any, cast

from service.reports.formats import is_probability, shown, table_cell, words
from service.schemas.results import Display, Summary


@dataclass(frozen=True)
class Figure:
    """What `figure` declared about one field of a summary."""

    name: str
    title: str
    description: str = ""
    display: Display = "number"
    lead: bool = False

    def shown(self, value: Any, digits: int = 4) -> str:
        """One of its values, with its unit."""
        if self.display == "percent" and value == 0 and not is_probability(self.name):
            return "0%"
        if self.name.endswith("p_value"):
            return table_cell(self.name, value, digits)
        # Log-likelihoods are read by their differences, which four digits would hide.
        return shown(value, self.display, 6 if self.name.endswith("log_likelihood") else digits)


def describe(summary: type[Summary], name: str) -> Figure:
    """The declaration of a figure, or a plain one for a stored figure that has none."""
    field = summary.model_fields.get(name)
    if field is None:
        return Figure(name, words(name))
    extra = cast(dict[str, Any], field.json_schema_extra or {})
    return Figure(
        name,
        field.title or words(name),
        field.description or "",
        extra.get("x-display", "number"),
        extra.get("x-lead", False),
    )
