from dataclasses import replace

import numpy as np
import pytest

from tests.workers.engines.structural.reference import equity_price, simulated_firm
from workers.engines.structural.kmv import fit_kmv
from workers.engines.structural.two_equations import solve_two_equations


def firm_and_equity_volatility(assets, volatility, barrier_ratio):
    firm = simulated_firm(rows=2, barrier_ratio=barrier_ratio).take(slice(1))
    below, at, above = (
        equity_price(assets * np.exp(step), 97, 0.06, 1, volatility, 0.03, barrier_ratio)
        for step in (-1e-6, 0, 1e-6)
    )
    return replace(firm, equity=np.array([at])), volatility * np.log(above / below) / 2e-6


@pytest.mark.parametrize("barrier_ratio", [0.0, 0.97])
def test_kmv_stops_where_the_implied_assets_have_the_volatility_that_implied_them(barrier_ratio):
    firm = simulated_firm(barrier_ratio=barrier_ratio)
    fitted = fit_kmv(firm.alone)
    drift, volatility = fitted.values[0]
    assets = firm.debt * np.exp(firm.implied(volatility * np.sqrt(firm.maturity))[0])
    surprises = np.diff(np.log(assets)) - (drift - volatility**2 / 2) * firm.steps
    assert fitted.converged == [True]
    assert surprises.sum() == pytest.approx(0, abs=1e-10)
    assert np.mean(surprises**2 / firm.steps) == pytest.approx(volatility**2, rel=1e-8)


@pytest.mark.parametrize("barrier_ratio", [0.0, 0.9])
def test_the_two_equations_recover_the_volatility_with_a_payout(barrier_ratio):
    firm, equity_volatility = firm_and_equity_volatility(100, 0.15, barrier_ratio)
    solution = solve_two_equations(firm.alone, np.array([equity_volatility]))
    nearby = solve_two_equations(firm.alone, np.array([equity_volatility * np.exp(1e-6)]))
    volatility = solution.constants.values[0, 1]
    assert volatility == pytest.approx(0.15, rel=1e-7)
    slope = np.log(nearby.constants.values[0, 1] / volatility) / 1e-6
    assert solution.sensitivity[0] == pytest.approx(slope, rel=1e-4)


def test_just_above_a_barrier_the_two_equations_have_two_solutions_or_none():
    firm, equity_volatility = firm_and_equity_volatility(98, 0.1, 1.0)
    solution = solve_two_equations(firm.alone, np.array([equity_volatility]))
    assert solution.constants.values[0, 1] == pytest.approx(0.1, rel=1e-6)
    assert solution.other[0] < 0.1
    refusals = solve_two_equations(firm.alone, np.array([0.1])).constants.refusals
    assert "No asset volatility" in str(refusals[0])
