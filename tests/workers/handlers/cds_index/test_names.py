import csv

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

from tests.support.results import refusal, warnings
from tests.workers.handlers.cds_index.cases import THREE, evaluate

ECONOMY = {
    "switching": [[-0.3, 0.3], [0.6, -0.6]],
    "intensities": [0.002, 0.03],
    "signal": 0.5,
    "initial": [0.8, 0.2],
}


def book(field, values, exposures=None):
    exposures = np.ones(len(values)) if exposures is None else exposures
    return [
        {"name": f"N{k}", "exposure": exposure, field: value}
        for k, (value, exposure) in enumerate(zip(values, exposures, strict=True))
    ]


def loss_of(portfolio, parameters=ECONOMY, **fields):
    tables = ["names", "default_count", "loss"]
    body = {"portfolio": portfolio, "horizon": 5, "seed": 1, "tables": tables} | fields
    return evaluate(parameters=parameters, **body)


def test_five_cdx_names_have_their_known_multipliers_and_count(shared):
    names = ["CAIG1U5", "CBAX1U5", "CBMY1U5", "CDRI1U5", "CEMN1U5"]
    with (shared / "data/spreads/cdx_ig_names_monthly.csv").open() as file:
        quotes = {
            r["id"]: r["spread_bp"] for r in csv.DictReader(file) if r["date"] == "2012-04-30"
        }
    tables = loss_of(book("spread", [float(quotes[name]) / 1e4 for name in names]))["tables"]
    multipliers = [1.049022, 0.138993, 0.144304, 0.584223, 0.444338]
    assert_allclose(tables["names"]["intensity_multiplier"], multipliers, atol=1e-6)
    assert_allclose(
        tables["default_count"]["probability"][:3], [0.886706, 0.106147, 0.006904], atol=1e-6
    )


def test_the_count_is_that_of_the_chain_on_every_set_of_survivors():
    multipliers, parameters = [0.2, 1.0, 3.0, 40.0], THREE | {"initial": [0.5, 0.3, 0.2]}
    survivors = np.zeros((16, 16))
    for dead in range(16):
        for name, multiplier in enumerate(multipliers):
            if not dead >> name & 1:
                survivors[dead, [dead | 1 << name, dead]] += multiplier, -multiplier
    generator = np.kron(np.eye(16), THREE["switching"]) + np.kron(
        survivors, np.diag(THREE["intensities"])
    )
    states = (parameters["initial"] @ expm(5 * generator)[:3]).reshape(16, 3).sum(axis=1)
    exact = np.bincount([dead.bit_count() for dead in range(16)], states)
    result = loss_of(book("intensity_multiplier", multipliers), parameters)
    assert_allclose(result["tables"]["default_count"]["probability"], exact, rtol=1e-8)


def test_names_with_the_indexs_own_spread_are_the_indexs_names():
    plain = loss_of(book("recovery", [0.0] * 125))
    spread = plain["summary"]["credit_spread"]
    for spreads in ([spread] * 125, spread * (1 + 1e-10 * np.arange(125))):
        tables = loss_of(book("spread", spreads))["tables"]
        assert_allclose(tables["names"]["intensity_multiplier"], 1, rtol=1e-7)
        laws = (each["default_count"]["probability"][:70] for each in (tables, plain["tables"]))
        assert_allclose(*laws, rtol=1e-6)
        assert tables["loss"]["value_at_risk"] == plain["tables"]["loss"]["value_at_risk"]


@pytest.mark.parametrize("size", [30, 6_000])
def test_unequal_losses_have_the_mean_of_the_names_probabilities(size):
    spreads, exposures = np.random.default_rng(1).uniform([1e-3, 1], [0.05, 9], (size, 2)).T
    result = loss_of(book("spread", spreads, exposures), scenarios=3_000_000 // size)
    chances = result["tables"]["names"]["default_probability"]
    assert_allclose(chances, -np.expm1(-spreads * 5 / 1.8), rtol=1e-9)
    assert result["summary"]["expected_loss"] == pytest.approx(exposures @ chances, rel=0.005)
    assert ("count_from_scenarios" in warnings(result)) == (size > 5_000)


def test_a_table_of_loans_gives_the_loss_of_the_list_of_their_names():
    loans = {
        "Borrower": ["A", "B", "A"],
        "EAD": [60, 50, 40],
        "LGD": [0.5] * 3,
        "spread_bp": [100, 300, None],
    }
    listed = [
        {"name": "A", "exposure": 50, "spread": 0.01},
        {"name": "B", "exposure": 25, "spread": 0.03},
    ]
    assert loss_of({"columns": loans})["tables"] == loss_of(listed)["tables"]


def test_a_spread_out_of_reach_is_refused_by_name():
    safe = ECONOMY | {"intensities": [1e-12, 1e-9]}
    assert "'N1'" in refusal(loss_of, book("spread", [1e-6, 0.5]), safe).detail


def test_a_name_has_a_spread_or_a_multiplier():
    both = [{"name": "A", "exposure": 1, "spread": 0.01, "intensity_multiplier": 2}]
    assert "not both" in refusal(loss_of, both).detail


def test_the_spread_a_quarter_ahead_has_its_known_band():
    forecast = evaluate(parameters=ECONOMY, horizons=[0.25], seed=1)["tables"]["forecast"]
    found = [forecast[name][0] * 1e4 for name in ("spread", "spread_lower", "spread_upper")]
    assert found == pytest.approx([178.7, 170.0, 267.4], rel=0.003)
