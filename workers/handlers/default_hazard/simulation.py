"""The simulation of `default-hazard`, and the truth that a study compares with."""

import numpy as np

from service.models.default_hazard.parameters import ALL
from service.models.default_hazard.requests import DefaultHazardCalibrate, DefaultHazardSimulate
from service.models.default_hazard.summaries import DefaultHazardSimulationSummary
from service.tables.core.columns import DAY
from workers.engines.common.arrays import Cube
from workers.engines.default_hazard.simulation import draw_factor
from workers.handlers.common.outcome import Context, Outcome
from workers.handlers.common.shocks import shock_law
from workers.handlers.default_hazard.parameters import Hazard, belief_of

# A shared covariate's correlation with itself a year before, about that of macroeconomic series.
_YEARLY_PERSISTENCE = 0.6


def simulate(request: DefaultHazardSimulate, context: Context) -> Outcome:
    """A cohort keeps its size: a firm that defaults is replaced by a new one."""
    model, random, periods = Hazard.of(request.parameters), context.random(), request.periods
    given, by_firm = model.published, bool(request.own_covariates())
    belief = belief_of(request.belief)
    factor = draw_factor(model.persistence, periods, random, belief, shock_law(request))
    sizes = np.array(request.sizes())
    places = np.repeat(np.arange(len(sizes)), sizes if by_firm else sizes > 0)
    obligors = np.ones(len(places), np.int64) if by_firm else sizes[places]
    covariates = _covariates(request, len(places), random)
    index = model.index(places, covariates, np.ones(len(given.covariates), bool))
    index += model.exposed(places) * model.loading * factor[:, None]
    defaults = random.binomial(obligors, model.link.cdf(index))

    role, moments = _moments(request)
    data: dict[str, np.ndarray] = {role: np.repeat(moments, len(places))}
    if by_firm:
        numbers = (np.cumsum(defaults, axis=0) - defaults) * len(places) + np.arange(len(places))
        distinct, codes = np.unique(numbers.ravel(), return_inverse=True)
        data["name"] = np.array([f"F{k + 1}" for k in range(len(distinct))], object)[codes]
    if given.segments != [ALL]:
        data["segment"] = np.tile(np.array(given.segments, object)[places], periods)
    data |= {header: covariates[..., k].ravel() for k, header in enumerate(given.covariates)}
    if not by_firm:
        data["obligors"] = np.tile(obligors, periods)
    return Outcome(
        parameters=given,
        summary=DefaultHazardSimulationSummary(
            defaults=int(defaults.sum()),
            periods=periods,
            obligor_periods=periods * int(sizes.sum()),
        ),
        tables={
            "data": data | {"defaults": defaults.ravel()},
            "latent": {role: moments, "factor": factor},
        },
    )


def _covariates(request: DefaultHazardSimulate, rows: int, random: np.random.Generator) -> Cube:
    """[period, row, covariate]: normal, with the fitted mean and spread, or else standard."""
    given, periods, own = request.parameters, request.periods, request.own_covariates()
    covariates = np.empty((periods, rows, len(given.covariates)))
    for k, header in enumerate(given.covariates):
        if header in request.covariate_paths:
            path = np.array(request.covariate_paths[header])
            covariates[..., k] = path[np.minimum(np.arange(periods), len(path) - 1), None]
            continue
        if header in own:
            draws = random.standard_normal((periods, rows))
        else:
            draws = draw_factor(_YEARLY_PERSISTENCE**given.period_years, periods, random)[:, None]
        if known := given.covariate_ranges.get(header):
            draws = known.mean + draws * (known.std or (known.highest - known.lowest) / 4)
        covariates[..., k] = draws
    return covariates


def _moments(request: DefaultHazardSimulate) -> tuple[str, np.ndarray]:
    """The periods' ends: dates, if a period is whole months and the calendar holds them all."""
    period, counts = request.parameters.period_years, np.arange(1, request.periods + 1)
    months = round(12 * period)
    if abs(12 * period - months) > 1e-3 or period * request.periods > 4_000:
        return "time", period * counts
    return "date", (np.datetime64(request.start_date, "M") + months * counts).astype(DAY) - 1


def true_values(
    simulation: DefaultHazardSimulate, calibration: DefaultHazardCalibrate
) -> dict[str, float]:
    model = Hazard.of(simulation.parameters)
    given = model.published
    same = (calibration.link, calibration.knots) == (given.link, given.knots)
    if not same or set(calibration.headers()) != set(given.covariates):
        return {}
    return {p.name: value for p, value in zip(model.parameters, model.values, strict=True)}
