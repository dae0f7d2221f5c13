import numpy as np
import pytest

from service.schemas.problems import ProblemError
from tests.support.results import codes
from tests.support.runs import run
from tests.workers.handlers.correlated_diffusion.cases import (
    PARAMETERS,
    calibrate,
    drawn,
    evaluate,
    wide,
)

VOLATILITY = {"A": 0.5, "B": 1, "C": 2, "D": 1.4}
OWN = PARAMETERS | {"volatility": VOLATILITY}
BOTH = OWN | {"correlation": {"D": 0.1, "C": 0.7, "B": 0.4, "A": 0.6}}
NO_TEST = {"bootstrap_replications": 0}
CDX = "data/spreads/cdx_ig_names_monthly.csv"


def test_the_cdx_names_give_the_four_reference_likelihoods(shared):
    body = {"transform": "log", "structure": "auto"}
    result = run("correlated-diffusion.calibrate", body, shared / CDX)
    table = result["tables"]["structures"]
    assert "common_shock_overstated" in codes(result)
    expected = [1869.0157, 2128.8387, 2140.6060, 2257.6106]
    assert table["log_likelihood"] == pytest.approx(expected, abs=1e-4)
    assert table["reversion_speed"] == pytest.approx(
        [0.374716, 0.371705, 0.376378, 0.345040], abs=1e-6
    )
    assert table["chosen"] == [False, False, True, False]


def test_raw_spreads_are_told_to_take_logs(shared):
    assert "shocks_scale_with_level" in codes(
        run("correlated-diffusion.calibrate", {}, shared / CDX)
    )


@pytest.mark.parametrize(("truth", "structure"), [(PARAMETERS, "common"), (OWN, "own_volatility")])
def test_auto_finds_the_structure_that_was_simulated(truth, structure):
    result = calibrate(drawn(truth), structure="auto", **NO_TEST)
    assert result["summary"]["structure"] == structure
    assert result["fit"]["bic"] == min(result["tables"]["structures"]["bic"])
    assert "shocks_scale_with_level" not in codes(result)


def test_a_short_or_constant_name_is_left_out_of_the_fit_and_of_its_evaluation():
    columns = wide(drawn(BOTH)) | {"E": [5.0, 6, 4] + [None] * 98, "F": [5.0] * 101}
    fit = calibrate(columns, structure="own_both", **NO_TEST)
    assert list(fit["parameters"]["volatility"]) == list("ABCD")
    again = run("correlated-diffusion.evaluate", {"data": {"columns": columns}}, calibration=fit)
    assert again["fit"]["log_likelihood"] == pytest.approx(fit["fit"]["log_likelihood"])
    assert "names_left_out" in codes(fit)
    assert "data_misfit" not in codes(again)


def test_a_short_panel_has_only_the_common_structure():
    assert "only_common_structure" in codes(calibrate(drawn(steps=9), structure="auto", **NO_TEST))
    with pytest.raises(ProblemError, match="at least 10 changes"):
        calibrate(drawn(steps=9), structure="own_both")


def test_each_name_is_forecast_as_it_would_be_alone():
    terms = {"start_values": 4, "barrier": 3, "horizons": [2], "scenarios": 100}
    book = [{"name": name, "exposure": 1} for name in "CAC"]
    together = evaluate(BOTH, portfolio=book, **terms)["tables"]
    for row, name in enumerate("CA"):
        alone = evaluate(PARAMETERS | {"volatility": VOLATILITY[name]}, **terms)["tables"]
        for table, column in (("forecast", "std"), ("term_structure", "default_probability")):
            assert together[table][column][row] == pytest.approx(alone[table][column][0])


def test_the_bootstraps_keep_the_structure():
    options = {"bias_correction": True, "bootstrap_replications": 19, "seed": 1}
    result = calibrate(drawn(OWN, steps=30), structure="own_volatility", **options)
    assert result["tables"]["bias"]["name"][2:] == [
        *(f"volatility[{name}]" for name in "ABCD"),
        "correlation",
    ]
    assert result["summary"]["likelihood_ratio_p_value"] == 0.05


def test_a_study_recovers_each_names_parameters():
    simulate = {"parameters": BOTH, "steps": 300, "periods_per_year": 4}
    body = {"simulate": simulate, "calibrate": NO_TEST, "replications": 20, "seed": 1}
    recovery = run("correlated-diffusion.study", body)["tables"]["recovery"]
    assert recovery["true"][-4:] == [0.6, 0.4, 0.7, 0.1]
    assert np.mean(recovery["coverage"]) > 0.92


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        (OWN | {"correlation": -0.1}, "from 0 to 0.999"),
        (OWN | {"correlation": {"A": 0.1}}, "give 'B' both"),
        (OWN | {"volatility": {"A": -1}}, "volatility"),
    ],
)
def test_own_parameters_that_cannot_be_are_refused(parameters, words):
    with pytest.raises(ProblemError, match=words):
        evaluate(parameters)
