"""The requests of `cds-index`."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from service.models.cds_index.parameters import (
    MAX_INTENSITY,
    MAX_NAMES,
    MAX_REGIMES,
    MAX_SIGNAL,
    MAX_STEPS,
    SMALLEST,
    CdsIndexParameters,
    CdsIndexTerms,
)
from service.models.shared.clustering import Clustering
from service.models.shared.positions import LossOptions, QuotedPositions
from service.models.shared.regimes import MAX_RATE, UnseenRegimes
from service.models.shared.shocks import ShockOptions
from service.schemas.common import (
    DEFAULT_HORIZONS,
    Horizons,
    NonNegative,
    PeriodsPerYear,
    Schema,
    Starts,
    Years,
)
from service.schemas.requests import CalibrateRequest, EvaluateRequest, Given, SimulateRequest

MAX_SWITCHES = 500_000
# The default lower and upper bound, and the highest that `bounds` may ask for.
_RATE_RANGE = (1e-6, 100.0, MAX_RATE)
_INTENSITY_RANGE = (1e-6, 10.0, MAX_INTENSITY)
_SIGNAL_RANGE = (1e-3, 100.0, MAX_SIGNAL)

Bound = Annotated[list[NonNegative | None], Field(min_length=2, max_length=2)]


class _Filtering(Schema):
    exclude_rolls: bool = False
    """Leaves out of the likelihood each step on which the role `series` changes."""
    horizon: Years = 1.0
    """The years ahead of the default probability, and in `evaluate` of the defaults and loss."""
    horizons: Horizons = DEFAULT_HORIZONS
    """The years of tables `term_structure` and `forecast`."""


class CdsIndexCalibrate(_Filtering, CdsIndexTerms, CalibrateRequest):
    """Estimates the hidden economy from a history of index spreads."""

    regimes: Annotated[int, Field(ge=2, le=MAX_REGIMES)] = 2
    """The number of regimes. The chain moves between neighbours."""
    likelihood: Literal["spread", "paper"] = "spread"
    """`spread` is the density of the spreads. `paper` is that of the implied probabilities, for
    two regimes and one maturity; it reproduces the paper, and its estimates are biased."""
    bounds: Annotated[dict[str, Bound], Field(max_length=3 * MAX_REGIMES)] = {}
    """[lower, upper] for estimates such as `q12`, `lambda2` and `signal`, with null for the
    default. Equal ends fix a value."""
    starts: Starts | None = None
    """The number of random starting points: by default 8, 40, 50 or 60, for 2 to 5 regimes."""

    def applied_bounds(self) -> dict[str, tuple[float, float]]:
        """The range of every estimate."""
        applied = {}
        for name, (lower, upper, _) in self._ranges().items():
            low, high = self.bounds.get(name, (None, None))
            applied[name] = (
                lower if low is None else max(low, SMALLEST),
                upper if high is None else high,
            )
        return applied

    def _ranges(self) -> dict[str, tuple[float, float, float]]:
        rates = [name for k in range(1, self.regimes) for name in (f"q{k}{k + 1}", f"q{k + 1}{k}")]
        intensities = [f"lambda{k + 1}" for k in range(self.regimes)]
        return {
            **dict.fromkeys(rates, _RATE_RANGE),
            **dict.fromkeys(intensities, _INTENSITY_RANGE),
            "signal": _SIGNAL_RANGE,
        }

    @model_validator(mode="after")
    def _options_agree(self) -> Self:
        if self.likelihood == "paper" and (self.regimes > 2 or len(self.curve) > 1):
            raise ValueError(
                "the paper's likelihood holds for two regimes and one maturity; "
                'for more, set likelihood to "spread"'
            )
        ranges, least = self._ranges(), 0.0
        if unknown := [name[:50] for name in self.bounds if name not in ranges]:
            raise ValueError(
                f"bounds names {', '.join(unknown)}, but the estimates are {', '.join(ranges)}"
            )
        for name, (lower, upper) in self.applied_bounds().items():
            if not lower <= upper <= ranges[name][2]:
                raise ValueError(
                    f"the bounds of {name} run from {lower:g} to {upper:g}; give both ends, "
                    f"the lower first, and from {SMALLEST:g} to {ranges[name][2]:,}"
                )
            if name.startswith("lambda"):
                if upper <= least:
                    raise ValueError(
                        f"intensities increase, but the bounds hold {name} to at most {upper:g} "
                        f"and an earlier one to at least {least:g}"
                    )
                least = max(least, lower)
        return self


class CdsIndexEvaluate(UnseenRegimes, LossOptions, _Filtering, CdsIndexTerms, EvaluateRequest):
    """Regime probabilities, curves, and the law of the defaults and the loss."""

    parameters: Given[CdsIndexParameters]
    """The hidden economy, or `{"job_id": ...}` for that of an earlier job."""
    extraction: Literal["filter", "cross_section"] = "filter"
    """`filter` reads the regimes' probabilities from the history. `cross_section` reads them from
    each date's curve alone, by the paper's linear system and quadratic programme."""
    portfolio: QuotedPositions | None = None  # type: ignore[assignment]
    """The positions whose loss is measured: a list, or a table with a row for each. A name defaults
    as the index's names do, unless it has its own `spread` or `intensity_multiplier`."""

    def simulated_values(self) -> int:
        """Only a portfolio whose names lose unequally needs scenarios. A large one is banded."""
        listed = self.portfolio if isinstance(self.portfolio, list) else []
        losses = [held.loss_given_default for held in listed[:MAX_NAMES]]
        return self.applied_scenarios(len(losses)) * len(losses) if len(set(losses)) > 1 else 0

    @model_validator(mode="after")
    def _options_agree(self) -> Self:
        self.check_pricing_errors(self.parameters)
        if self.data is None and (self.exclude_rolls or self.extraction != "filter"):
            raise ValueError("extraction and exclude_rolls apply to data; give data, or omit them")
        needed = len(self.parameters.intensities) - 1
        if self.extraction == "cross_section" and len(self.curve) < needed:
            raise ValueError(
                f"one date's curve fixes the probabilities of {needed + 1} regimes only with "
                f'{needed} maturities; add to maturities, or set extraction to "filter"'
            )
        self.check_unseen(self.parameters.switching)
        return self


class CdsIndexSimulate(Clustering, ShockOptions, CdsIndexTerms, SimulateRequest):
    """Draws the regimes, the defaults, the signal, the market's belief and its spreads."""

    parameters: Given[CdsIndexParameters]
    """The hidden economy, or `{"job_id": ...}` for that of an earlier job."""
    steps: Annotated[int, Field(ge=1, le=MAX_STEPS)] = 1_000
    """The number of steps. The tables have one row more."""
    periods_per_year: PeriodsPerYear = 252.0
    """The number of steps in a year."""

    def simulated_values(self) -> int:
        factors = self.steps / self.periods_per_year * (self.asset_correlation > 0)
        hidden = 2 * int(self._most_switches()) + int(factors)
        return self.steps * len(self.curve) + self.portfolio_size + hidden

    def calibration_defaults(self) -> dict[str, Any]:
        terms = self.model_dump(include=set(CdsIndexTerms.model_fields))
        return terms | {"regimes": len(self.parameters.intensities)}

    def _most_switches(self) -> float:
        return -min(map(min, self.parameters.switching)) * self.steps / self.periods_per_year

    @model_validator(mode="after")
    def _options_agree(self) -> Self:
        self.check_pricing_errors(self.parameters)
        if self._most_switches() > MAX_SWITCHES:
            raise ValueError(
                f"the regime could switch {self._most_switches():.3g} times, and the limit is "
                f"{MAX_SWITCHES:,}; lower steps or the rates of switching"
            )
        if {column.casefold() for column in self.curve} & {"time", "date", "defaults", "series"}:
            raise ValueError("a column of maturities may not be named as one of the other roles")
        return self
