"""What a panel's names were worth at the end of a backtest's period."""

from collections.abc import Sequence

import numpy as np

from service.models.shared.backtesting import Period
from service.schemas.data import Data, Role
from service.tables.core.table import Table
from service.tables.selection.by_role import select
from service.tables.selection.panels import panel


def closing_values(
    table: Table,
    data: Data,
    roles: tuple[Role, ...],
    role: str,
    period: Period,
    names: Sequence[str],
) -> np.ndarray:
    """[name]: the values of `role`, or NaN. The panel is read once for all origins."""

    def read() -> tuple[np.ndarray, tuple[str, ...], np.ndarray]:
        sample = select(table, data, roles)
        return sample.grid, *panel(sample, role)

    key = ("closing", role, data.model_dump_json(exclude={"columns"}))
    grid, listed, values = table.cached(key, read)
    closing = dict(zip(listed, period.closing(grid, values), strict=True))
    return np.array([closing.get(name, np.nan) for name in names])
