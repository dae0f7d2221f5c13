"""What follows from today's belief: the curves, the regimes and the headline figures."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from service.models.cds_index.inputs import Request
from service.models.shared.regimes import MAX_RATE
from workers.engines.cds_index.economy import Economy
from workers.engines.cds_index.forecast import future_beliefs
from workers.engines.cds_index.names import solve_multipliers
from workers.engines.cds_index.pricing import Index
from workers.engines.common.arrays import Floats, Integers, Vector
from workers.engines.common.control import Progress, stage
from workers.engines.common.estimation.bands import Band, Uncertainty
from workers.engines.common.estimation.estimates import Parameter
from workers.engines.common.regimes.markov import allowed_moves, generator_from, rate_names
from workers.handlers.common.bands import ErrorSource, band_columns, band_figures, uncertainty_of
from workers.handlers.common.outcome import Columns, Context, Part
from workers.handlers.common.regimes import regime_columns

# The steps of all paths to one horizon: about a twentieth of a second.
_FORECAST_STEPS = 1e6


def default_probability(economy: Economy, beliefs: Floats, horizon: float) -> Floats:
    """One name's, within the horizon, for a belief or for each row of them."""
    return beliefs @ (1 - economy.survival(np.array([horizon], float))[0])


@dataclass(frozen=True)
class Today:
    """The economy, the market's belief about it, and the index's names that are still alive."""

    economy: Economy
    belief: Vector
    index: Index
    alive: int
    errors: ErrorSource = None

    @property
    def maturity(self) -> float:
        return float(self.index.maturities[self.index.anchor])

    @cached_property
    def uncertainty(self) -> Uncertainty:
        """That of the rates of switching and the intensities."""
        size = self.economy.regimes
        moves = allowed_moves(size)
        names = [*rate_names(moves), *(f"lambda{k + 1}" for k in range(size))]
        values = np.append(self.economy.switching[moves], self.economy.intensities)
        parameters = [Parameter(name, 0.0, MAX_RATE, log=True) for name in names]
        return uncertainty_of(self.errors, parameters, values)

    def at(self, values: Vector) -> "Today":
        """At other values of `uncertainty`. The belief moves, so that the spread stays."""
        size = self.economy.regimes
        switching = generator_from(values[:-size], allowed_moves(size), size)
        economy = replace(self.economy, switching=switching, intensities=values[-size:])
        belief = economy.tilted(self.belief, self.maturity, self._survival)
        return replace(self, economy=economy, belief=belief)

    def with_regimes(self, like: Integers) -> "Today":
        """If regime k had the intensity of regime `like[k]`, and all were scaled to the spread."""
        if (like == np.arange(len(like))).all():
            return self
        economy = replace(self.economy, intensities=self.economy.intensities[like])
        hazard = np.array([max(-np.log(self._survival), 1e-300)])
        scale = solve_multipliers(economy, self.belief, hazard, self.maturity)
        return replace(self, economy=replace(economy, intensities=scale * economy.intensities))

    def default_probabilities(self, horizons: Vector) -> Vector:
        return (1 - self.economy.survival(horizons)) @ self.belief

    def future_spreads(
        self, horizons: Vector, budget: float, random: np.random.Generator, progress: Progress
    ) -> list[Vector]:
        """Draws of the spread at the main maturity, for each of the increasing horizons."""
        survival = self.economy.survival(self.index.maturities).T
        beliefs = future_beliefs(
            self.economy, self.belief, self.alive, horizons, budget, random, progress
        )
        return [self.index.spreads(each @ survival)[:, self.index.anchor] for each in beliefs]

    @cached_property
    def _survival(self) -> float:
        return float(self.economy.survival(np.array([self.maturity]))[0] @ self.belief)


def outlook_part(request: Request, today: Today, context: Context) -> Part:
    """The summary's figures for today, and tables `regimes`, `term_structure` and `forecast`."""
    economy, belief, index = today.economy, today.belief, today.index
    horizon, years = np.array([request.horizon], float), np.array(request.horizons, float)
    figures = {
        "default_probability": float(default_probability(economy, belief, request.horizon)),
        **band_figures("default_probability", _band(today, horizon)),
        "stress_probability": float(belief[-1]),
        "credit_spread": float(index.spread_curve(economy, belief, np.array([today.maturity]))[0]),
        "survival_ordered": economy.survival_is_ordered(index.maturities[-1]),
    }
    tables: dict[str, Columns] = {}
    if context.wants("regimes"):
        tables["regimes"] = {
            **regime_columns(economy.switching, belief),
            "intensity": economy.intensities,
            "credit_spread": index.regime_spreads(economy)[:, index.anchor],
        }
    if context.wants("term_structure"):
        survival = economy.survival(years)
        tables["term_structure"] = {
            "horizon": years,
            "default_probability": today.default_probabilities(years),
            **band_columns("default_probability", _band(today, years)),
            "survival_probability": survival @ belief,
            "credit_spread": index.spread_curve(economy, belief, years),
            **{f"survival_probability_regime_{k}": each for k, each in enumerate(survival.T, 1)},
        }
    if context.wants("forecast"):
        tables["forecast"] = _forecast(today, years, context)
    return Part(figures, tables)


def default_figures(request: Request, today: Today) -> dict[str, float]:
    """The probabilities that may rest on an unseen regime, by their names in a warning."""
    horizons = np.array([request.horizon, max(request.horizons)], float)
    names = [f"the {years:g}-year default probability" for years in horizons]
    return dict(zip(names, today.default_probabilities(horizons), strict=True))


def _band(today: Today, horizons: Vector) -> Band:
    return today.uncertainty.band(
        lambda values: today.at(values).default_probabilities(horizons),
        around=today.default_probabilities(horizons),
    )


def _forecast(today: Today, horizons: Vector, context: Context) -> Columns:
    distinct, places = np.unique(horizons, return_inverse=True)
    progress = stage(context.progress, 0.9, 1.0)
    draws = today.future_spreads(distinct, _FORECAST_STEPS, context.random(), progress)
    median, lower, upper = np.array([np.quantile(x, [0.5, 0.025, 0.975]) for x in draws])[places].T
    return {"horizon": horizons, "spread": median, "spread_lower": lower, "spread_upper": upper}
