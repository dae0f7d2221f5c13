import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm
from scipy.stats import binom

from service.models.rating_migration.examples import EVALUATE, SIMULATE
from service.schemas.problems import ProblemError
from tests.support.runs import run

PARAMETERS = SIMULATE["parameters"]
# One rating that defaults at 10% a year.
FLAT = {"ratings": ["B", "D"], "switching": [[0]], "generators": [[[-0.1, 0.1], [0, 0]]]}
BOND = {"rating": "B", "principal": 100, "maturity": 1}


def _simulated(**fields):
    return run("rating-migration.simulate", SIMULATE | fields)["tables"]


def _evaluate(parameters=PARAMETERS, **fields):
    return run("rating-migration.evaluate", {"parameters": parameters, "seed": 1, **fields})


@pytest.mark.parametrize("structure", ["scaled", "free"])
def test_a_simulated_model_is_recovered(structure):
    simulate = SIMULATE | {"years": 80, "portfolio_size": 500, "entry_rate": 20}
    body = {"simulate": simulate, "calibrate": {"structure": structure}, "replications": 2}
    tables = run("rating-migration.study", body)["tables"]
    recovery, fits = tables["recovery"], tables["replications"]
    assert fits["converged"] == [True, True]
    assert len(recovery["name"]) == {"scaled": 21, "free": 36}[structure]
    for name, true in zip(recovery["name"], recovery["true"], strict=True):
        assert (
            np.abs(np.subtract(fits[name], true)) < np.multiply(4, fits[f"{name}_std_error"])
        ).all()


def test_the_hidden_path_is_recovered_and_evaluate_repeats_the_calibration():
    tables = _simulated(portfolio_size=1000)
    data = {"columns": tables["data"]}
    fitted = run("rating-migration.calibrate", {"data": data})
    path, latent = fitted["tables"]["path"], tables["latent"]
    regimes = np.take(latent["regime"], np.searchsorted(latent["date"], path["date"], "right") - 1)
    assert np.mean((np.array(path["smoothed_probability_2"]) > 0.5) == (regimes == 2)) > 0.95
    again = run("rating-migration.evaluate", {"data": data}, calibration=fitted)
    assert again["fit"]["log_likelihood"] == pytest.approx(fitted["fit"]["log_likelihood"])
    assert again["tables"] == fitted["tables"]


def test_a_book_with_dozens_of_actions_a_day_is_read_by_interval():
    data = _simulated(portfolio_size=60_000, years=6, seed=2)["data"]
    result = run("rating-migration.calibrate", {"data": {"columns": data}})
    assert result["parameters"]["timing"] == "interval"
    values = {row["name"]: row["value"] for row in result["estimates"]}
    assert values["downgrade_multiplier2"] == pytest.approx(3, rel=0.03)
    assert len(values) == 21, "no two moves of one day were merged into a jump of rate 0"
    assert max(values["q12"], values["q21"]) < 3


def test_simulated_issuers_enter_and_are_withdrawn_at_the_given_rates():
    still = FLAT | {"generators": [[[0, 0], [0, 0]]]}
    fields = {"portfolio_size": 2000, "years": 10, "entry_rate": 200, "withdrawal_rate": 0.1}
    data = _simulated(parameters=still, **fields)["data"]
    summary = run(
        "rating-migration.calibrate", {"data": {"columns": data}, "regimes": 1, "scale": ["B", "D"]}
    )["summary"]
    assert summary["portfolio_size"] == pytest.approx(4000, abs=150)
    assert summary["withdrawals"] / summary["issuer_years"] == pytest.approx(0.1, rel=0.07)


def test_with_no_data_and_no_belief_it_says_that_the_figures_are_not_todays():
    codes = [
        [warning["code"] for warning in _evaluate(PARAMETERS | belief)["warnings"]]
        for belief in ({}, {"initial": [0.1, 0.9]})
    ]
    assert codes == [["through_the_cycle"], []]


def test_matrices_are_given_by_belief_per_regime_and_through_the_cycle():
    result = _evaluate(PARAMETERS | {"initial": [0.1, 0.9]}, horizons=[2.5])
    generators, eye = np.array(PARAMETERS["generators"]), np.eye(8)
    joint = np.block([[generators[0] - eye / 4, eye / 4], [eye / 2, generators[1] - eye / 2]])
    calm, stressed = expm(2.5 * joint).reshape(2, 8, 2, 8).sum(axis=2)
    for suffix, share in (
        ("", 0.9),
        ("_regime_1", 0),
        ("_regime_2", 1),
        ("_through_the_cycle", 1 / 3),
    ):
        expected = (1 - share) * calm + share * stressed
        matrix = result["tables"]["transition_matrix"][f"probability{suffix}"]
        assert_allclose(matrix, expected.ravel(), atol=1e-13)
        curve = result["tables"]["term_structure"][f"default_probability{suffix}"]
        assert_allclose(curve, expected[:-1, -1], rtol=1e-9)


def test_a_bond_with_a_flat_hazard_has_its_textbook_value_in_every_form():
    bond = {"rating": "b1", "maturity": 5, "recovery": 0.4}
    forms = [(6, 100), ({"B": 6}, {"B": 100, "D": 0}), ([6], [100, 0])]
    bonds = [bond | {"coupon": coupon, "principal": principal} for coupon, principal in forms]
    survival = np.exp(-0.13 * 5)
    expected = 100 * survival + (6 + 0.1 * 40) * (1 - survival) / 0.13
    assert_allclose(
        _evaluate(FLAT, bonds=bonds, rate=0.03)["tables"]["bonds"]["value"], [expected] * 3
    )


def test_the_risk_of_independent_bonds_is_binomial():
    result = _evaluate(FLAT, bonds=[BOND] * 20, levels=[0.9, 0.99], scenarios=100_000)
    defaults = binom(20, 1 - np.exp(-0.1))
    quantiles = defaults.ppf([0.9, 0.99])
    loss = result["tables"]["loss"]
    assert_allclose(loss["value_at_risk"], 100 * (quantiles - defaults.mean()))
    tail = np.maximum(np.arange(21) - quantiles[:, None], 0) @ defaults.pmf(range(21))
    shortfall = 100 * (quantiles + tail / [0.1, 0.01] - defaults.mean())
    errors = np.abs(loss["expected_shortfall"] - shortfall) / loss["expected_shortfall_std_error"]
    assert errors.max() < 3
    values = result["tables"]["value_distribution"]
    assert values["value"][-1] == pytest.approx(2000)
    assert values["probability"][-1] == pytest.approx(defaults.pmf(0), abs=0.004)


def test_a_portfolio_takes_its_ratings_from_the_data():
    columns = {"name": ["X", "Y", "X", "Z", "Z"], "time": [0, 0, 2, 0, 1]}
    data = {"columns": columns | {"rating": ["B", "BB", "CCC", "B", "D"]}}
    portfolio = [{"name": "X", "exposure": 100, "recovery": 0.4}, {"name": "Y", "exposure": 50}]
    result = _evaluate(data=data, portfolio=portfolio, horizons=[1])
    chances = result["tables"]["term_structure"]["default_probability"]
    error = result["summary"]["expected_loss"] - (60 * chances[6] + 50 * chances[4])
    assert abs(error) < 3 * result["summary"]["expected_loss_std_error"]
    with pytest.raises(ProblemError, match=r"not among .*: 'Z'"):
        _evaluate(data=data, portfolio=[{"name": "Z", "exposure": 1}])


def test_the_same_seed_gives_the_same_loss():
    first, second = (run("rating-migration.evaluate", EVALUATE)["tables"] for _ in range(2))
    assert first == second


@pytest.mark.parametrize(
    ("parameters", "fields", "message"),
    [
        (FLAT | {"generators": [[[0, 0], [1, -1]]]}, {}, "'D', is default"),
        (FLAT | {"ratings": ["A", "B", "D"]}, {}, "has 2 rows, and ratings has 3"),
        (FLAT | {"ratings": ["b", "B"]}, {}, "must differ"),
        (FLAT, {"bonds": [BOND | {"rating": "AA"}]}, "bonds.0 has the rating 'AA'"),
        (PARAMETERS, {"bonds": [BOND | {"coupon": {"B": 1}}]}, "bonds.0.coupon needs one amount"),
        (
            PARAMETERS,
            {"bonds": [BOND | {"name": "X"}, BOND | {"name": "X", "rating": "A"}]},
            "different ratings",
        ),
        (FLAT, {"portfolio": [{"name": "X", "exposure": 1}]}, "give data, or bonds"),
        (
            PARAMETERS,
            {"data": {"columns": {"id": ["X", "X"], "time": [0, 1], "rating": ["AAA", "B"]}}},
            "from 'AAA' to 'B' in row 2",
        ),
    ],
)
def test_a_request_that_cannot_work_is_refused_with_its_reason(parameters, fields, message):
    with pytest.raises(ProblemError, match=message):
        _evaluate(parameters, **fields)


def test_the_summarys_default_probability_is_the_issuers_mean_at_the_horizon():
    columns = {"name": ["a", "b"], "time": [0, 1], "rating": ["B", "B"]}
    summary = _evaluate(FLAT, data={"columns": columns}, horizon=3)["summary"]
    assert summary["default_probability"] == pytest.approx(1 - np.exp(-0.3), rel=1e-12)
