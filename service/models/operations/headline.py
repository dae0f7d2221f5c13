"""The figure by which a batch's groups are compared."""

from functools import cache
from typing import Any, cast

from service.schemas.results import Summary


@cache
def lead_names(summary: type[Summary]) -> list[str]:
    """The summary's lead figures that are numbers, in their order. A batch's headline is the first
    of them that any of its fits gives."""
    extras = {
        name: cast(dict[str, Any], field.json_schema_extra or {})
        for name, field in summary.model_fields.items()
    }
    return [
        name
        for name, extra in extras.items()
        if extra.get("x-lead") and extra["x-display"] != "text"
    ]
