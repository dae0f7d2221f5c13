"""What a handler's `forecast` is given and what it returns, at one origin of a backtest."""

from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtri

from service.models.shared.backtesting import Period
from service.schemas.notices import Notice
from service.tables.core.table import Table
from workers.handlers.common.outcome import Outcome


@dataclass(frozen=True)
class Origin:
    """All that was known when a forecast was made."""

    period: Period
    # What `calibrate` gave for the window that ends here, with no tables.
    fit: Outcome
    # What the inputs were prepared from. It has no later row, unless `reads_no_later_row` is set.
    table: Table
    # Holds the names that `outcomes` has in default by now. None without it.
    defaulted: Container[str] | None = None


@dataclass(frozen=True)
class Law:
    """The law of each name's value at the end of the period. Both functions give [name]."""

    quantile: Callable[[float], np.ndarray]
    # Of the values [name]. A law without it gets no log score.
    log_density: Callable[[np.ndarray], np.ndarray] | None = None


def normal(mean: np.ndarray, std: np.ndarray) -> Law:
    return Law(lambda level: mean + std * ndtri(level), lambda x: _log_density(x, mean, std))


def log_normal(mean: np.ndarray, std: np.ndarray) -> Law:
    """`mean` and `std` are those of the logarithm."""
    return Law(
        lambda level: np.exp(mean + std * ndtri(level)),
        lambda x: _log_density(np.log(x), mean, std) - np.log(x),
    )


def _log_density(x: np.ndarray, mean: np.ndarray, std: np.ndarray) -> np.ndarray:
    return -0.5 * ((x - mean) / std) ** 2 - np.log(std * np.sqrt(2 * np.pi))


def sampled(draws: np.ndarray) -> Law:
    """The law of `draws` [path, name]."""
    return Law(lambda level: np.quantile(draws, level, axis=0))


@dataclass(frozen=True, kw_only=True)
class Probabilities:
    """[name]: the chance of default within the period, for a firm or each obligor of a segment."""

    model: np.ndarray
    # Without it, the baseline is a constant: the default rate of the whole backtest.
    baseline: np.ndarray | None = None
    # The baseline for `auc`, if that is not a probability. Higher is riskier.
    ranking: np.ndarray | None = None
    # One each, by default.
    obligors: np.ndarray | None = None
    # Table `reliability` goes by these if they are given, and else by buckets of probability.
    grades: Sequence[str] | None = None
    # Whether the scores' intervals resample the names, and not the origins.
    resample_names: bool = False


@dataclass(frozen=True, kw_only=True)
class Count:
    """[k]: the chance of k events in the period; beside `Probabilities`, of k defaults in all."""

    model: np.ndarray
    baseline: np.ndarray


@dataclass(frozen=True, kw_only=True)
class Values:
    """The law of each name's value, such as its spread or its equity."""

    model: Law
    baseline: Law
    # Whether errors and intervals are scored on the logarithm, as suits names of unlike sizes.
    logarithmic: bool = False


@dataclass(frozen=True, kw_only=True)
class Forecast:
    """Holds `values`, or else `probabilities`, `count` or both."""

    # The firms, segments or series. A model of one series, or of a count alone, leaves it empty.
    names: Sequence[str] = ()
    probabilities: Probabilities | None = None
    count: Count | None = None
    values: Values | None = None
    # [name]: further columns of table `forecasts`.
    columns: Mapping[str, np.ndarray] = field(default_factory=dict)
    warnings: Sequence[Notice] = ()
