"""What the prepared inputs of all models have in common."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from service.schemas.notices import Notice


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """The base of what `prepare` returns. `selection.by_role` shows how to build one."""

    # What the user should know about the data: `sample.warnings`, with the model's own.
    warnings: Sequence[Notice] = ()
    # The roles, units and clock that were applied: `sample.settings`.
    settings: Mapping[str, Any] = field(default_factory=dict)
