"""`simulate`, and the truth that a study compares the estimates with."""

from itertools import combinations

import numpy as np

from service.models.joint_default.requests import (
    JointDefaultCalibrate,
    JointDefaultSimulate,
)
from service.models.joint_default.summaries import JointDefaultSimulationSummary
from service.models.shared.firms import MAX_MONEY
from workers.engines.common.control import EngineError
from workers.engines.joint_default.simulation import Paths, draw_paths
from workers.handlers.common.borrowing import draw_borrowing
from workers.handlers.common.outcome import Context, Outcome
from workers.handlers.common.shocks import shock_law
from workers.handlers.joint_default.outlook import Outlook
from workers.handlers.joint_default.parameters import industry_of, state_of


def simulate(request: JointDefaultSimulate, context: Context) -> Outcome:
    outlook = _outlook(request)
    names, random, borrowing = outlook.names, context.random(), None
    if issues := request.debt_issues:
        times = np.arange(request.steps + 1) / request.periods_per_year
        borrowing = np.column_stack([draw_borrowing(issues, times, random) for _ in names])
    paths = draw_paths(
        outlook.industry,
        outlook.state,
        outlook.rate,
        request.steps,
        1 / request.periods_per_year,
        request.jump_rate,
        random,
        context.progress,
        shocks=shock_law(request),
        borrowing=borrowing,
    )
    _require_range(paths, names)
    panel = paths.panel
    rows = {"time": np.repeat(panel.times, len(names)), "name": names * len(panel.times)}
    debt = panel.debt.ravel()
    tables = {
        "data": rows
        | {"equity": panel.equity.ravel(), "debt": debt, "rate": np.full(len(debt), outlook.rate)},
        "latent": rows | {"asset_value": paths.asset_value.ravel(), "debt": debt},
    }
    if request.parameters.has_shocks:
        tables["latent"]["shock_level"] = paths.shock_level.ravel()
        tables["common_shock"] = {"time": panel.times, "common_shock": paths.common_shock}
    return Outcome(
        parameters=request.parameters,
        summary=JointDefaultSimulationSummary(
            portfolio_size=len(names), defaults=int(np.sum(paths.asset_value[-1] <= panel.debt[-1]))
        ),
        tables=tables,
        warnings=outlook.warnings,
        settings={
            "dynamics": request.dynamics or request.parameters.dynamics,
            "rate": outlook.rate,
        },
    )


def true_values(
    simulation: JointDefaultSimulate, calibration: JointDefaultCalibrate
) -> dict[str, float]:
    outlook = _outlook(simulation)
    industry, names = outlook.industry, outlook.names
    truth = {"drift": industry.drift, "volatility": industry.pricing_volatility}
    if calibration.dynamics == "shot_noise":
        truth |= {
            "volatility": industry.volatility,
            "shock_variance": industry.shock_variance,
            "shock_decay": industry.shock_decay,
            "shock_share": industry.shock_variance / industry.pricing_volatility**2,
            "pricing_volatility": industry.pricing_volatility,
        }
        if calibration.fits_initial_shock:
            truth["initial_shock_level"] = outlook.state.shock_level
    values = {
        f"{field}[{name}]": float(column[k])
        for k, name in enumerate(names)
        for field, column in truth.items()
    }
    if calibration.dynamics == "correlated_gbm":
        correlation = outlook.at(1 / simulation.periods_per_year).correlation
        for i, j in combinations(range(len(names)), 2):
            values[f"correlation[{names[i]},{names[j]}]"] = float(correlation[i, j])
    return values


def _outlook(request: JointDefaultSimulate) -> Outlook:
    given = request.parameters
    rate = (given.rate or 0.0) if request.rate is None else request.rate
    return Outlook.of(given.names, industry_of(given), state_of(given), rate)


def _require_range(paths: Paths, names: list[str]) -> None:
    money = np.array([paths.panel.equity, paths.panel.debt, paths.asset_value])
    beyond = ~((money > 1 / MAX_MONEY) & (money < MAX_MONEY)).all(axis=0)
    if beyond.any():
        date, firm = np.argwhere(beyond)[0]
        raise EngineError(
            "infeasible_parameters",
            f"After {paths.panel.times[date]:.4g} years, the equity, assets or debt of "
            f"{names[firm]} leave the range from {1 / MAX_MONEY:g} to {MAX_MONEY:g}. "
            "Simulate fewer steps, or bring its drift nearer to the rate.",
        )
