import numpy as np
import pytest

from tests.support.results import estimates, warnings
from tests.support.runs import run
from tests.workers.handlers.cds_index.cases import CDX, ITRAXX, MATURITIES, PAPERS_BOUNDS


def on_itraxx(shared, operation="calibrate", window=(), **fields):
    data = {"periods_per_year": 250, **dict(window)}
    return run(
        f"cds-index.{operation}", {"data": data, "horizons": [0.01], **fields}, shared / ITRAXX
    )


@pytest.mark.parametrize(
    ("window", "q12", "lambda1", "signal", "mean", "std"),
    [
        ({"end": "2010-02-28"}, 0.002, 0.00118, 0.3068, 0.5815, 0.8135),
        ({"start": "2010-03-01"}, 0.01254, 0.001, 0.3210, 0.5326, 0.8464),
        ({}, 0.002, 0.00129, 0.2898, 0.6180, 0.7862),
    ],
)
def test_the_papers_estimates_are_reproduced(shared, window, q12, lambda1, signal, mean, std):
    result = on_itraxx(shared, window=window, likelihood="paper", bounds=PAPERS_BOUNDS, starts=3)
    found = {name: estimate["value"] for name, estimate in estimates(result).items()}
    assert result["fit"]["converged"]
    assert (found["q21"], found["lambda2"]) == (0.004, 0.09)
    assert (found["q12"], found["lambda1"]) == pytest.approx((q12, lambda1), abs=1e-5)
    assert found["signal"] == pytest.approx(signal, abs=1e-4)
    assert result["summary"]["residual_mean"] == pytest.approx(mean, abs=1e-4)
    # The reference divides the squares by n, and the summary by n − 1, as the paper does.
    steps = result["fit"]["observations"] - 1
    assert result["summary"]["residual_std"] * np.sqrt(1 - 1 / steps) == pytest.approx(
        std, abs=1e-4
    )


def test_the_density_of_the_spreads_has_its_reference_value(shared):
    switching = [[-0.002, 0.002], [0.004, -0.004]]
    parameters = {"switching": switching, "intensities": [0.001, 0.09], "signal": 0.3}
    result = on_itraxx(shared, "evaluate", parameters=parameters)
    assert result["fit"]["log_likelihood"] == pytest.approx(7026.6183, abs=1e-4)
    assert result["summary"]["baseline_log_likelihood"] == pytest.approx(7396.3, abs=0.05)


def test_five_seeds_reach_one_optimum_which_loses_to_the_random_walk(shared):
    results = [on_itraxx(shared, seed=seed) for seed in range(5)]
    maxima = [result["fit"]["log_likelihood"] for result in results]
    assert min(maxima) >= 7364.9
    assert max(maxima) - min(maxima) < 0.1
    assert all(result["fit"]["converged"] for result in results)
    assert estimates(results[0])["q21"]["at_bound"]
    assert "7,396.3, against 7,365.0" in warnings(results[0])["loses_to_random_walk"]


def test_three_regimes_beat_the_random_walk(shared):
    result = on_itraxx(shared, regimes=3)
    assert result["fit"]["converged"]
    assert result["fit"]["log_likelihood"] >= 7503.2
    assert result["summary"]["residual_mean"] == pytest.approx(0.055, abs=0.001)
    assert result["summary"]["residual_std"] == pytest.approx(1.00, abs=0.005)
    assert estimates(result)["q32"]["at_bound"]
    assert "loses_to_random_walk" not in warnings(result)


def test_the_cdx_curve_fits_with_three_regimes(shared):
    body = {"regimes": 3, "maturities": MATURITIES, "starts": 4}
    result = run("cds-index.calibrate", body, shared / CDX)
    errors = result["tables"]["pricing_errors"]
    assert result["fit"]["converged"]
    assert errors["name"] == list(MATURITIES)
    assert errors["largest_bp"][1] < 1e-6
    assert max(errors["root_mean_square_bp"]) < 6
    assert "persistent_pricing_errors" in warnings(result)


@pytest.mark.parametrize(
    ("name", "fields"),
    [
        (
            "itraxx_europe_5y_markit_style.csv",
            {"exclude_rolls": True, "data": {"start": "2020-01-01"}},
        ),
        ("bloomberg_semicolon_decimal_comma.csv", {}),
        ("investing_com_cds_weekly.csv", {}),
        ("fred_old_BAA10Y.csv", {"data": {"units": {"spread": "percent"}, "start": "2014-01-01"}}),
        ("cdx_ig_3_5_7_10y.xlsx", {"maturities": MATURITIES}),
    ],
)
def test_exports_calibrate_as_users_have_them(shared, name, fields):
    result = run("cds-index.calibrate", {"starts": 2} | fields, shared / "data/exports" / name)
    assert result["fit"]["converged"]
    assert 0.003 < np.median(result["tables"]["path"]["spread"]) < 0.06
