"""The pieces that an outcome is put together from."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from service.schemas.common import Notice
from workers.engines.common.arrays import Vector
from workers.handlers.common import Columns


@dataclass(frozen=True)
class Part:
    """What one analysis adds: figures of the summary, tables, warnings and settings."""

    figures: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, Columns] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)


def by_name_and_horizon(names: list[str], horizons: Vector) -> Columns:
    """The first columns of a table whose others are flattened (name, horizon) arrays."""
    return {
        "name": [name for name in names for _ in horizons],
        "horizon": np.tile(horizons, len(names)),
    }
