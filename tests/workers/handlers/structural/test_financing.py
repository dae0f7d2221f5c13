from functools import cache

import numpy as np
import pytest
from scipy.special import ndtr

from tests.support.backtests import assert_no_look_ahead
from tests.support.results import codes, rows_of
from tests.support.runs import run

METHODS = ["mle", "kmv", "two_equation", "em", "filter"]
BANK = {
    "parameters": {"drift": 0.02, "volatility": 0.04},
    "asset_value": 110,
    "debt": 100,
    "rate": 0.03,
    "debt_issues": {"mean": 0.02, "std": 0.05},
}
DATES = np.busday_offset("2020-01-01", np.arange(105) * 5).astype(str)


@cache
def bank(seed=1, noise=0.0):
    """Two years of weeks, with the debt in the last of each quarter alone."""
    body = BANK | {"parameters": BANK["parameters"] | {"noise": noise}, "seed": seed}
    data = run("structural.simulate", body | {"steps": 104, "periods_per_year": 52})
    data = {name: np.array(data["tables"]["data"][name]) for name in ("equity", "debt", "rate")}
    return data | {"date": DATES, "debt": np.where(np.arange(105) % 13, None, data["debt"])}


def calibrate(columns, data=(), **fields):
    return run("structural.calibrate", {"data": {"columns": columns, **dict(data)}, **fields})


def recovery(simulate, replications, **calibrate):
    body = {"simulate": simulate, "calibrate": calibrate, "replications": replications, "seed": 1}
    return {
        row["name"]: row for row in rows_of(run("structural.study", body)["tables"]["recovery"])
    }


def test_a_study_with_borrowing_finds_the_truth_only_with_financing():
    found, released = recovery(BANK, 300), recovery(BANK, 20, debt_changes="returns")
    assert found["volatility"]["mean"] == pytest.approx(0.04, rel=0.02)
    assert found["volatility"]["coverage"] >= 0.92
    assert found["drift"]["mean"] == pytest.approx(0.02, abs=0.007)
    assert released["volatility"]["mean"] > 0.08


def test_robust_intervals_hold_far_better_in_calm_and_wild_spells():
    wild = BANK | {"shocks": {"garch": {}}}
    robust, hessian = (recovery(wild, 150, intervals=kind) for kind in ("robust", "hessian"))
    assert robust["volatility"]["coverage"] > 0.68 > 0.45 > hessian["volatility"]["coverage"]


def test_simulated_borrowing_moves_the_assets_and_not_the_equity():
    still = BANK | {"parameters": {"drift": 0, "volatility": 1e-7}, "seed": 1}
    latent = run("structural.simulate", still)["tables"]["latent"]
    assert np.flatnonzero(np.diff(latent["debt"])).tolist() == [62, 125, 188, 251]
    assert np.ptp(latent["equity_value"]) < 1e-4 < np.ptp(latent["asset_value"])


@pytest.mark.parametrize("method", METHODS)
def test_with_level_debt_financing_changes_nothing(method):
    level = bank(noise=0.03) | {"debt": [100] * 105}
    financing, returns = (
        calibrate(level, method=method, debt_changes=kind, tables=[])
        for kind in ("financing", "returns")
    )
    assert financing["summary"] == returns["summary"]


@pytest.mark.parametrize("method", ["mle", "kmv", "em", "filter"])
def test_a_share_issue_is_no_return_if_the_share_price_is_given(method):
    data = bank(noise=0.02 * (method in ("em", "filter")))
    issued = data | {"equity": data["equity"] * np.where(np.arange(105) < 104, 1, 3)}
    plain = calibrate(data, method=method, tables=[])
    adjusted = calibrate(issued | {"adjusted_price": data["equity"]}, method=method, tables=[])
    assert adjusted["fit"]["log_likelihood"] == pytest.approx(plain["fit"]["log_likelihood"])
    assert adjusted["summary"]["asset_value"] > plain["summary"]["asset_value"]
    assert "asset_jumps" in set(codes(calibrate(issued, method=method))) - set(codes(adjusted))


@pytest.mark.parametrize("method", METHODS)
def test_a_given_drift_is_not_estimated(method):
    result = calibrate(bank(noise=0.03), method=method, drift=0.5, tables=[])
    assert result["parameters"]["drift"] == 0.5 and result["estimates"][0]["name"] == "volatility"


@pytest.mark.parametrize("method", ["mle", "kmv", "filter"])
def test_fixing_the_drift_at_its_estimate_keeps_the_other_estimates(method):
    free = calibrate(bank(noise=0.03), method=method, tables=[])["parameters"]
    fixed = calibrate(bank(noise=0.03), method=method, drift=free["drift"], tables=[])
    assert fixed["parameters"] == pytest.approx(free, rel=1e-4)


def test_the_driftless_figures_use_each_dates_own_debt():
    result = calibrate(bank(), maturity=2)
    path = {name: np.array(cells) for name, cells in result["tables"]["path"].items()}
    deviation = result["parameters"]["volatility"] * 2**0.5
    distance = np.log(path["asset_value"] / path["debt"]) / deviation
    assert path["debt"][13] == bank()["debt"][13]
    assert path["driftless_distance_to_default"] == pytest.approx(distance)
    assert path["driftless_default_probability"] == pytest.approx(ndtr(-distance))
    assert path["driftless_default_probability_upper"] == pytest.approx(
        ndtr(-path["driftless_distance_to_default_lower"])
    )


def test_a_change_on_a_row_with_no_price_waits_for_the_next_price():
    blank = bank() | {"equity": np.where(np.arange(105) == 13, None, bank()["equity"])}
    stepped = calibrate(blank)
    body = {"data": {"columns": blank}, "parameters": stepped["parameters"]}
    filtered = run("structural.evaluate", body)
    assert filtered["fit"]["log_likelihood"] == pytest.approx(stepped["fit"]["log_likelihood"])
    assert filtered["tables"]["path"]["debt"][13:15] == [100, bank()["debt"][13]]


@pytest.mark.parametrize("seed", range(12))
def test_a_window_does_not_depend_on_the_rows_after_it(seed):
    random = np.random.default_rng(seed)
    data, last = dict(bank(seed % 3)), random.integers(40, 100)
    data["adjusted_price"] = data["equity"] * random.choice([1, 0.9], 105, p=[0.9, 0.1])
    for name in ("equity", "rate", "adjusted_price"):
        data[name] = np.where((random.random(105) < 0.1) & (np.arange(105) > 0), None, data[name])
    window = {"start": DATES[random.integers(20)], "end": DATES[last]}
    fields = {"method": METHODS[seed % 5], "debt_lag_days": 60 * (seed % 2)}
    whole, cut = (
        calibrate({name: cells[:rows] for name, cells in data.items()}, window, **fields)
        for rows in (105, last + 1)
    )
    del whole["provenance"], cut["provenance"]
    assert whole == cut


def test_a_backtest_forecasts_from_the_debt_that_was_known_at_its_origin():
    columns = {name: [*bank(1)[name], *bank(2)[name]] for name in bank()}
    calibration = {"data": {"columns": columns | {"firm": ["A"] * 105 + ["B"] * 105}}}
    body = {
        "calibrate": calibration,
        "group_by": "firm",
        "window": {"months": 12, "step_months": 3},
        "horizon": 0.25,
        "outcomes": {"columns": {"name": ["B"], "default_date": ["2021-12-15"]}},
    }
    first = rows_of(run("structural.backtest", body)["tables"]["forecasts"])[0]
    window = {"start": "2020-01-29", "end": first["origin"]}
    alone = calibrate(bank(1), window, debt_lag_days=60, horizons=[0.25])["tables"]
    assert [first["forecast"]] == pytest.approx(
        alone["term_structure"]["driftless_default_probability"]
    )
    assert_no_look_ahead("structural", body, first["origin"])
