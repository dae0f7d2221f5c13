"""The fields of models with hidden regimes, and what a calibration passes on to them."""

import math
from collections.abc import Sized
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from service.schemas.common import Schema, Share

MAX_REGIMES = 8
# Per year. A regime that is left faster than this lasts under an hour.
MAX_RATE = 10_000
# What a sum may miss its value by, as a share of its size: figures typed to seven digits pass.
_ROUNDING = 1e-6


def check_generator(matrix: list[list[float]]) -> list[list[float]]:
    """Refuses anything but a generator, and takes the rounding out of its diagonal."""
    exact = []
    for index, row in enumerate(matrix):
        if len(row) != len(matrix):
            raise ValueError(
                f"a generator is square, but this one has {len(matrix)} rows, "
                f"and row {index + 1} has {len(row)} entries"
            )
        rates = row[:index] + row[index + 1 :]
        if not all(0 <= rate <= MAX_RATE for rate in rates):
            raise ValueError(
                f"off the diagonal, row {index + 1} must hold rates per year from 0 to {MAX_RATE:,}"
            )
        leaving = math.fsum(rates)
        if abs(row[index] + leaving) > _ROUNDING * leaving:
            raise ValueError(
                f"each row of a generator sums to 0, so the diagonal entry of row {index + 1} "
                f"must be {0 - leaving:.10g}, not {row[index]:.10g}"
            )
        exact.append([*row[:index], 0 - leaving, *row[index + 1 :]])
    return exact


def _check_law(law: list[float]) -> list[float]:
    total = math.fsum(law)
    if abs(total - 1) > _ROUNDING:
        raise ValueError(f"the regimes' probabilities must sum to 1, not to {total:.10g}")
    # A law that is exact to the last digits stays as it is, so that results can be sent back.
    return law if abs(total - 1) < 1e-12 else [share / total for share in law]


def check_per_regime(switching: Sized, **fields: Sized | None) -> None:
    """For a model's validator: refuses a field that has not one entry for each regime."""
    for name, entries in fields.items():
        if entries is not None and len(entries) != len(switching):
            raise ValueError(
                f"{name} needs one entry for each regime: "
                f"switching has {len(switching)}, and {name} has {len(entries)}"
            )


_PER_REGIME = Field(min_length=1, max_length=MAX_REGIMES)

Switching = Annotated[
    list[Annotated[list[float], _PER_REGIME]], _PER_REGIME, AfterValidator(check_generator)
]
Initial = Annotated[list[Share], _PER_REGIME, AfterValidator(_check_law)]


class Belief(Schema):
    """Where the regime is today, for a request without data."""

    belief: Initial | None = None
    """Today's probabilities of the regimes, in place of `parameters.initial`. A named calibration
    brings those of its last date. With data, the filter gives them instead."""

    def check_belief(self, switching: Sized | None, *, has_data: bool = False) -> None:
        """For a validator."""
        if self.belief is not None and has_data:
            raise ValueError("the data gives today's belief; remove belief, or the data")
        check_per_regime(switching or (), belief=self.belief)


class UnseenRegimes(Schema):
    """What the data behind the parameters did not show."""

    unseen_regimes: Annotated[list[int], Field(max_length=MAX_REGIMES)] | None = None
    """The regimes, from 1, that the data behind `parameters` never visited. A named calibration
    brings its own; otherwise they are those that `data` does not visit."""

    def check_unseen(self, switching: Sized | None) -> None:
        """For a validator."""
        size = len(switching or ())
        if self.unseen_regimes and not set(self.unseen_regimes) < set(range(1, size + 1)):
            raise ValueError(f"unseen_regimes must list some, but not all, of the {size} regimes")


def inherit_regimes(
    brought: dict[str, Any], result: dict[str, Any], body: dict[str, Any]
) -> dict[str, Any]:
    """A `Model.inherit`: adds `belief`, unless there is data, and `unseen_regimes`."""
    settings = result["provenance"]["settings"]
    # A result of format 1 has its belief only in a table.
    belief = settings.get("belief") or result["tables"].get("regimes", {}).get("probability")
    found = {
        "belief": belief if body.get("data") is None and len(belief or ()) > 1 else None,
        "unseen_regimes": settings.get("unseen_regimes"),
    }
    return brought | {name: value for name, value in found.items() if value is not None}
