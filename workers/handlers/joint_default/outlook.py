"""What lies ahead of the last date: the figures and tables of default probabilities."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from service.schemas.notices import Notice
from service.tables.core.table import listing
from workers.engines.joint_default.defaults.probabilities import Counts, Pairs
from workers.engines.joint_default.forecast import Forecast, forecast
from workers.engines.joint_default.model import Industry, State
from workers.handlers.joint_default.parameters import left_out

_NO_RATE = Notice(
    code="no_rate",
    message="No rate was given, so the default point is the debt as it stands. "
    "To let the debt grow, add a column rate, or set rate.",
)


@dataclass(frozen=True)
class Outlook:
    """The firms that are seen on the last date."""

    names: list[str]
    industry: Industry
    state: State
    rate: float
    warnings: list[Notice]

    @classmethod
    def of(cls, names: Sequence[str], industry: Industry, state: State, rate: float | None) -> Self:
        return cls(
            [name for name, seen in zip(names, state.seen, strict=True) if seen],
            industry.take(state.seen),
            state.take(state.seen),
            rate or 0.0,
            left_out(names, state) + [_NO_RATE] * (rate is None),
        )

    def without(self, names: Container[str]) -> Self:
        kept = np.array([name not in names for name in self.names])
        others = [name for name in self.names if name not in names]
        return replace(
            self, names=others, industry=self.industry.take(kept), state=self.state.take(kept)
        )

    def at(self, horizon: float) -> Forecast:
        return forecast(self.industry, self.state, self.rate, horizon)

    def tables(
        self, law: Forecast, pairs: Pairs, counts: Counts, error: str
    ) -> dict[str, dict[str, Any]]:
        """`error` names the kind of numerical error: `error`, or `std_error` for a simulation."""
        size = len(self.names)
        above, triangle = np.triu_indices(size, 1), np.triu_indices(size)
        return {
            "firms": {
                "name": self.names,
                "default_probability": pairs.probabilities.diagonal(),
                f"default_probability_{error}": pairs.errors.diagonal(),
                "distance_to_default": -law.limits,
                "asset_value": self.state.asset_value,
                "default_point": self.state.debt * np.exp(self.rate * law.horizon),
            },
            "pairs": self._cells(pairs, above, error)
            | {
                "asset_correlation": law.correlation[above],
                "default_correlation": pairs.correlations[above],
            },
            "default_matrix": self._cells(pairs, triangle, error),
            "default_count": {
                "defaults": np.arange(size + 1),
                "probability": counts.probabilities,
                f"probability_{error}": counts.errors,
            },
        }

    def _cells(self, pairs: Pairs, cells: tuple[np.ndarray, ...], error: str) -> dict[str, Any]:
        return {
            "firm_a": [self.names[firm] for firm in cells[0]],
            "firm_b": [self.names[firm] for firm in cells[1]],
            "probability": pairs.probabilities[cells],
            f"probability_{error}": pairs.errors[cells],
        }


def set_beside(
    tables: dict[str, dict[str, Any]], prefix: str, pairs: Pairs, counts: Counts
) -> None:
    """Adds another model's probabilities to the tables of `Outlook.tables`."""
    both, column = pairs.probabilities, f"{prefix}_probability"
    tables["firms"][f"{prefix}_default_probability"] = both.diagonal()
    tables["pairs"][column] = both[np.triu_indices(len(both), 1)]
    tables["default_matrix"][column] = both[np.triu_indices(len(both))]
    tables["default_count"][column] = counts.probabilities


def rough_counts(counts: Counts) -> list[Notice]:
    """The warning, if it is due, that integration left some chances known only in size."""
    rough = np.flatnonzero(counts.errors > counts.probabilities / 2)
    if not rough.size:
        return []
    return [
        Notice(
            code="rough_probabilities",
            message=f"For these numbers of defaults the integration error passes half the "
            f"probability, which is at most {counts.probabilities[rough].max():.1g}: "
            f"{listing(map(str, rough), str)}. Take them as orders of magnitude at best.",
        )
    ]
