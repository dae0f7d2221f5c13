from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from tests.support.results import codes, refusal, warnings
from tests.support.runs import run

CONSTANT = {"switching": [[0]], "rates": [[0.2]]}
CYCLE = {
    "types": ["a", "b"],
    "switching": [[-0.25, 0.25], [0.5, -0.5]],
    "rates": [[0.01, 0.005], [0.05, 0.02]],
}


def simulate(parameters, **fields):
    body = {"parameters": parameters, "years": 40, "exposure": 400, "seed": 1} | fields
    return run("counting-process.simulate", body)["tables"]["data"]


def calibrate(columns, **fields):
    return run("counting-process.calibrate", {"data": {"columns": columns}, "starts": 24} | fields)


def evaluate(parameters, **fields):
    return run("counting-process.evaluate", {"parameters": parameters} | fields)


@cache
def fit():
    return calibrate(simulate(CYCLE))


@pytest.mark.parametrize(
    ("parameters", "depleting", "law"),
    [
        (CONSTANT, False, stats.poisson(86)),
        (CONSTANT, True, stats.binom(86, 1 - np.exp(-1))),
        ({"shape": 3, "rate": 15}, False, stats.nbinom(3, 15 / (15 + 430))),
        # With a shape of 1, a name's chance of surviving has a beta law.
        ({"shape": 1, "rate": 15}, True, stats.betabinom(86, 1, 3)),
    ],
)
def test_the_count_has_its_closed_form(parameters, depleting, law):
    result = evaluate(parameters, exposure=86, horizon=5, horizons=[5], depleting=depleting)
    table, counts = result["tables"]["term_structure"], result["tables"]["event_count"]
    assert_allclose(counts["probability"], law.pmf(counts["events"]), atol=1e-9)
    assert [*table["count_lower"], *table["count_upper"]] == law.ppf([0.025, 0.975]).tolist()
    assert table["expected_count"] == pytest.approx([law.mean()])
    assert ("exposure_not_depleted" in codes(result)) == (not depleting)


@pytest.mark.parametrize("parameters", [CYCLE, {"types": ["a", "b"], "shape": 2, "rate": 50}])
@pytest.mark.parametrize("depleting", [False, True])
def test_the_law_of_all_types_together_has_their_mean(parameters, depleting):
    result = evaluate(
        parameters,
        exposure={"a": 300, "b": 100},
        horizon=3,
        depleting=depleting,
        seed=1,
        tables=["event_count"],
    )
    counts = result["tables"]["event_count"]
    assert sum(counts["probability"]) == pytest.approx(1)
    mean = np.dot(counts["events"], counts["probability"])
    assert mean == pytest.approx(result["summary"]["expected_count"], rel=0.005)


def test_a_huge_count_is_given_in_bins_or_not_at_all():
    counts = evaluate(CONSTANT, exposure=1e6)["tables"]["event_count"]
    assert len(counts["events"]) <= 2_000
    assert np.dot(counts["events"], counts["probability"]) == pytest.approx(2e5, rel=1e-3)
    tables = evaluate(CONSTANT, exposure=1e15)["tables"]
    assert "event_count" not in tables
    assert tables["term_structure"]["count_upper"][0] == pytest.approx(2e14, rel=1e-6)
    boundless = evaluate({"shape": 1e-6, "rate": 1e-30}, horizons=[1])["tables"]
    assert ("event_count" in boundless, boundless["term_structure"]["count_upper"]) == (
        False,
        [None],
    )


def test_an_evaluation_has_its_calibrations_belief_and_bands():
    result = run("counting-process.evaluate", {"exposure": 400}, calibration=fit())
    assert result["tables"]["term_structure"] == fit()["tables"]["term_structure"]
    assert result["summary"]["stress_probability"] == fit()["summary"]["stress_probability"]
    assert codes(result) == codes(fit()) == []
    own = run("counting-process.evaluate", {"belief": [0.5, 0.5]}, calibration=fit())
    assert (own["summary"]["stress_probability"], codes(own)) == (0.5, ["unit_exposure"])


def test_a_constant_rates_band_is_its_interval():
    result = calibrate(simulate(CONSTANT, exposure=1), regimes=1, horizons=[2])
    rate, table = result["estimates"][0], result["tables"]["term_structure"]
    for end in ("lower", "upper"):
        assert table[f"expected_count_{end}"] == pytest.approx([2 * rate[end]], rel=1e-3)


def test_clustered_defaults_are_overdispersed_and_widen_the_interval():
    rare = CONSTANT | {"rates": [[0.02]]}
    assert "overdispersion" not in codes(calibrate(simulate(rare), regimes=1))
    data = simulate(rare, asset_correlation=0.15)
    robust, hessian = (calibrate(data, regimes=1, intervals=each) for each in ("robust", "hessian"))
    assert "overdispersion" in codes(robust)
    assert robust["estimates"][0]["std_error"] > 2 * hessian["estimates"][0]["std_error"]


def test_depleted_events_are_recovered_with_or_without_their_exposures():
    refills = [{"time": time, "exposure": 400} for time in range(5, 40, 5)]
    data = simulate(CONSTANT, depleting=True, exposure_changes=refills)
    sparse = data | {
        "exposure": [None if n else x for n, x in zip(data["count"], data["exposure"], strict=True)]
    }
    rates = [
        calibrate(columns, regimes=1, depleting=depleting)["estimates"][0]["value"]
        for columns, depleting in ((data, False), (data, True), (sparse, True))
    ]
    assert rates == pytest.approx([rates[0]] * 3)
    assert rates[0] == pytest.approx(0.2, rel=0.06)


def test_a_regime_that_the_data_does_not_visit_is_named_with_its_share():
    calm = {
        "columns": simulate(CYCLE | {"switching": [[0, 0], [0, 0]], "initial": [1, 0]}, years=3)
    }
    result = evaluate(CYCLE, data=calm, horizons=[1])
    share = 1 - 400 * 0.015 / result["summary"]["expected_count"]
    assert f"{share:.0%} of the 1-year expected count" in warnings(result)["regime_not_seen"]
    assert "regime_not_seen" not in codes(evaluate(CYCLE, data=calm, unseen_regimes=[]))


def test_other_data_does_not_fit_the_parameters():
    data = {"columns": simulate(CONSTANT, exposure=10)}
    assert "data_misfit" not in codes(evaluate(CONSTANT, data=data))
    assert (
        "where 16.0 are"
        in warnings(evaluate(CONSTANT | {"rates": [[0.04]]}, data=data))["data_misfit"]
    )


def test_a_long_silence_before_until_is_flagged():
    data = {"time": [0, 0.4, 1.1, 1.3, 2.0]}
    assert "until_past_data" not in codes(calibrate(data, regimes=1, until=2.5))
    assert "until_past_data" in codes(calibrate(data, regimes=1, until=4))


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"belief": [1]}, "one entry for each regime"),
        ({"belief": [1, 0], "data": {"columns": {"time": [0, 1]}}}, "the data gives"),
        ({"unseen_regimes": [1, 2]}, "but not all"),
        ({"exposure": {"c": 1}}, "'c'"),
    ],
)
def test_options_that_do_not_suit_the_parameters_are_refused(fields, reason):
    assert reason in refusal(evaluate, CYCLE, **fields).detail
