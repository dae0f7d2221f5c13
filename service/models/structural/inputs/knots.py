"""Puts the knots of a drift or a volatility that varies in time on the data's clock."""

from dataclasses import dataclass

import numpy as np

from service.models.structural.parameters import StructuralCurve, StructuralShape
from service.schemas.data import Moment
from service.schemas.problems import ProblemError
from service.tables.selection.clock import DAYS_PER_YEAR
from service.tables.selection.sample import Sample

_LEAST_ROWS_BETWEEN = 5


@dataclass(frozen=True)
class Knots:
    """As the data writes them, and in years by its clock from its first row."""

    moments: list[Moment]
    years: np.ndarray


def given_knots(sample: Sample, years: np.ndarray, curve: StructuralCurve, name: str) -> Knots:
    """The knots of a curve in the parameters. They may lie outside the data."""
    return _on_clock(sample, years, curve.knots, f"parameters.{name}.knots")


def chosen_knots(
    sample: Sample, years: np.ndarray, shape: StructuralShape, name: str, seen: np.ndarray
) -> Knots:
    """The knots of a curve to estimate, with enough of the `seen` rows between each two."""
    field = f"time_variation.{name}"
    if shape.breaks is not None:
        knots = _on_clock(
            sample, years, [sample.moments[0].item(), *shape.breaks], f"{field}.breaks"
        )
        edges = np.append(knots.years, np.inf)
    else:
        rows = even_rows(years, shape.basis_functions or 0)
        knots = Knots(sample.moments[rows].tolist(), years[rows])
        edges = np.append(knots.years[:-1], np.inf)
    counts = np.diff(np.searchsorted(years[seen], edges))
    if counts.min() < _LEAST_ROWS_BETWEEN:
        raise ProblemError(
            "too_few_rows",
            f"{field} needs at least {_LEAST_ROWS_BETWEEN} rows with equity in each piece, and "
            f"the piece from {knots.moments[counts.argmin()]} has {max(counts.min(), 0)}. Use "
            f"fewer pieces, within the data's {sample.moments[0]} to {sample.moments[-1]}.",
        )
    return knots


def even_rows(years: np.ndarray, count: int) -> list[int]:
    """The rows nearest to `count` even times from the first row to the last."""
    return [int(np.abs(years - time).argmin()) for time in np.linspace(0, years[-1], count)]


def _on_clock(sample: Sample, years: np.ndarray, moments: list[Moment], field: str) -> Knots:
    wanted = np.array([sample.timeline.moment(moment, field) for moment in moments]).astype(float)
    rows = sample.moments.astype(float)
    outside = wanted - np.clip(wanted, rows[0], rows[-1])
    per_year = DAYS_PER_YEAR if sample.timeline.role == "date" else 1.0
    return Knots(moments, np.interp(wanted, rows, years) + outside / per_year)
