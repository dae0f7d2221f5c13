"""What a handler is given and what it returns, and the parts that all results build alike."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import orjson
from numpy.typing import ArrayLike

from service.schemas.common import Schema
from service.schemas.notices import Notice
from service.schemas.results import Fit, Summary
from workers.engines.common.control import Progress, no_progress
from workers.engines.common.estimation.estimates import Estimates

# Columns of equal length: arrays of numbers, dates or text, or lists. One that is known to hold no
# infinity or NaN may come written, as an `orjson.Fragment`.
Columns = Mapping[str, Any]


@dataclass(frozen=True)
class Context:
    """The circumstances of one run."""

    seed: int
    progress: Progress = no_progress
    # True for a fit of a campaign, whose row keeps no table.
    brief: bool = False
    # The request's `tables`.
    tables: Collection[str] | None = None
    # What the model's readers made of the request's other tables, by the name of the field.
    attached: Mapping[str, Any] = field(default_factory=dict)

    def wants(self, *tables: str) -> bool:
        """Whether any of these tables is kept. No figure or warning may depend on the answer."""
        return not self.brief and (self.tables is None or any(t in self.tables for t in tables))

    def random(self) -> np.random.Generator:
        """A new generator at the start of the run's stream."""
        return np.random.default_rng(self.seed)


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """A result, less what is added to every one alike.

    That is the provenance; the warnings and settings of the prepared inputs; and the warnings for
    a flagged estimate, a fit that did not converge, and a figure or a cell that is not finite.
    """

    parameters: Schema | None
    summary: Summary
    estimates: Sequence[Estimates] = ()
    fit: Fit | None = None
    tables: Mapping[str, Columns] = field(default_factory=dict)
    warnings: Sequence[Notice] = ()
    # Choices made on the user's behalf that the request's own fields do not show.
    settings: Mapping[str, Any] = field(default_factory=dict)
    # Of a batch of calibrations: what each group's last fit brings to a batch of evaluations.
    last_fits: Sequence[orjson.Fragment] | None = None

    def with_notes(
        self, warnings: Sequence[Notice], settings: Mapping[str, Any] | None = None
    ) -> "Outcome":
        """A copy with these in place of its own, at a third of the cost of `replace`."""
        settings = self.settings if settings is None else settings
        notes: dict[str, Any] = {"warnings": warnings, "settings": settings}
        return Outcome(**vars(self) | notes)


@dataclass(frozen=True)
class Part:
    """What one analysis adds to an outcome: figures of the summary, tables, warnings, settings."""

    figures: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, Columns] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)

    def __or__(self, other: "Part") -> "Part":
        """Both parts. Where both have a name, the other's stands."""
        return Part(
            self.figures | other.figures,
            self.tables | other.tables,
            self.warnings + other.warnings,
            self.settings | other.settings,
        )


def fit_statistics(
    method: str,
    log_likelihood: float | None,
    observations: int,
    *,
    estimated: int | None = None,
    terms: int | None = None,
    converged: bool | None = None,
) -> Fit:
    """The `fit` of a result, with AIC and BIC if `estimated` parameters were fitted.

    `terms` is the sample size of the BIC, where it differs from `observations`.
    """
    aic = bic = None
    if log_likelihood is not None and estimated is not None:
        aic = 2 * estimated - 2 * log_likelihood
        bic = estimated * math.log(max(terms or observations, 1)) - 2 * log_likelihood
    return Fit(
        method=method,
        log_likelihood=log_likelihood,
        aic=aic,
        bic=bic,
        observations=observations,
        converged=converged,
    )


def with_blanks(values: ArrayLike) -> np.ma.MaskedArray:
    """A column whose NaNs are meant as blanks, such as a first residual, and need no warning."""
    array = np.asarray(values, dtype=float)
    return np.ma.MaskedArray(array, np.isnan(array))
