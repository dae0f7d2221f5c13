"""The rows that a forecast table has for each scenario, and for their weighted mix."""

from collections.abc import Sequence

import numpy as np

from service.models.shared.scenarios import WEIGHTED, Scenarios
from workers.handlers.common.outcome import Columns


def scenario_names(scenarios: Scenarios | None) -> list[str]:
    """The scenarios' names and then `weighted`; none without scenarios."""
    return [*scenarios.names, WEIGHTED] if scenarios else []


def with_weighted(values: np.ndarray, scenarios: Scenarios | None) -> np.ndarray:
    """Probabilities or means, [scenario, ...], with their mix as a last row. Not for quantiles.

    Without scenarios the values have one row, and keep it. So the last row is always the headline.
    """
    if scenarios is None:
        return values
    return np.concatenate([values, np.tensordot(scenarios.weights, values, 1)[None]])


def by_scenario(tables: Sequence[Columns], scenarios: Scenarios | None) -> Columns:
    """One table from one for each of `scenario_names`; without scenarios, the only one."""
    if scenarios is None:
        return tables[0]
    sizes = [len(next(iter(table.values()))) for table in tables]
    names = np.repeat(np.array(scenario_names(scenarios), object), sizes)
    return {"scenario": names} | {
        header: _joined([table[header] for table in tables]) for header in tables[0]
    }


def _joined(columns: list) -> np.ndarray | list:
    if not isinstance(columns[0], np.ndarray):
        return [cell for column in columns for cell in column]
    masked = any(isinstance(column, np.ma.MaskedArray) for column in columns)
    return np.ma.concatenate(columns) if masked else np.concatenate(columns)
