"""Simulates `structural`, and tells a study what the truth was."""

from dataclasses import replace

import numpy as np

from service.models.structural.inputs.knots import even_rows
from service.models.structural.parameters import StructuralShape
from service.models.structural.requests import (
    StructuralCalibrate,
    StructuralSimulate,
)
from service.models.structural.summaries import StructuralSimulationSummary
from service.schemas.notices import Notice
from workers.engines.common.arrays import Vector
from workers.engines.common.merton.firm import DRIFT, NOISE, VOLATILITY, Firm
from workers.engines.structural.process import Curve, Process
from workers.engines.structural.simulation import simulate_firm
from workers.handlers.common.borrowing import draw_borrowing
from workers.handlers.common.outcome import Context, Outcome
from workers.handlers.common.shocks import shock_law
from workers.handlers.structural.firms import curve_columns, debt_columns, maturity_setting
from workers.handlers.structural.notices import barrier_notices, size_notices
from workers.handlers.structural.parameters import process_of, simulation_knots


def simulate(request: StructuralSimulate, context: Context) -> Outcome:
    process = process_of(request.parameters, simulation_knots(request.parameters))
    terms, random = _terms(request), context.random()
    if request.debt_issues:
        growth = np.append(0.0, draw_borrowing(request.debt_issues, terms.times, random).cumsum())
        terms = replace(terms, debt=request.debt * np.exp(growth), financing=True)
    history = simulate_firm(
        terms,
        process,
        request.asset_value or _first_assets(request, terms, process),
        random,
        request.condition_on_survival,
        context.progress,
        shock_law(request),
    )
    firm = history.firm
    warnings = [
        *size_notices(*process.curves, request.rate, request.payout),
        *barrier_notices(firm, process),
    ]
    if history.default_time is not None:
        message = (
            f"The assets touched the barrier by time {history.default_time:.4g}, so the data ends "
            "before it. Set condition_on_survival to draw a path that survives."
        )
        warnings.append(Notice(code="defaulted", message=message))
    given = {"debt": firm.debt, "rate": firm.rate, "maturity": firm.maturity}
    truth = {"asset_value": history.assets, "equity_value": history.model_equity}
    return Outcome(
        parameters=request.parameters,
        summary=StructuralSimulationSummary(
            asset_value=history.assets[-1],
            equity_value=history.model_equity[-1],
            default_time=history.default_time,
        ),
        tables={
            "data": {"time": firm.times, "equity": firm.equity, **given},
            "latent": {"time": firm.times, **truth}
            | debt_columns(firm)
            | curve_columns(firm, process),
        },
        warnings=warnings,
        settings=maturity_setting(request, None),
    )


def true_values(
    simulation: StructuralSimulate, calibration: StructuralCalibrate
) -> dict[str, float]:
    """A drift or a volatility has true values only if the calibration's curve can follow it."""
    process = process_of(simulation.parameters, simulation_knots(simulation.parameters))
    times, shapes = _terms(simulation).times, dict(calibration.time_variation or ())
    values = {NOISE.name: simulation.parameters.noise}
    for kind, truth in ((DRIFT, process.drift), (VOLATILITY, process.volatility)):
        curve = _nearest(truth, shapes.get(kind.name), times)
        if np.allclose(curve.at(times), truth.at(times)):
            names = [parameter.name for parameter in curve.parameters(kind)]
            values |= dict(zip(names, curve.values.tolist(), strict=True))
    return values


def _terms(request: StructuralSimulate) -> Firm:
    times = np.arange(request.steps + 1) / request.periods_per_year
    maturity = request.applied_maturity - request.fixed_maturity * times
    unseen, debt, rate = (
        np.full(len(times), value) for value in (np.nan, request.debt, request.rate)
    )
    return Firm(times, unseen, debt, rate, maturity, request.payout, request.barrier_ratio)


def _first_assets(request: StructuralSimulate, terms: Firm, process: Process) -> float:
    """Those that price the request's `equity`."""
    first = replace(terms.take(slice(1)), equity=np.array([request.equity]))
    cover, _ = first.implied(process.deviation(first.times, first.maturity))
    return request.debt * np.exp(cover).item()


def _nearest(truth: Curve, shape: StructuralShape | None, times: Vector) -> Curve:
    """The curve of that shape which meets the truth at its knots."""
    if shape is None:
        return Curve(truth.at(times[:1]))
    if shape.basis_functions:
        knots = times[even_rows(times, shape.basis_functions)]
        return Curve(truth.at(knots), knots, linear=True)
    knots = np.array([0.0, *(knot for knot in shape.breaks or () if isinstance(knot, float))])
    return Curve(truth.at(knots), knots)
