"""The field types of models with hidden regimes."""

import math
from collections.abc import Sized
from typing import Annotated

from pydantic import AfterValidator, Field

from service.schemas.common import Share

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
