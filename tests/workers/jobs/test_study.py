import numpy as np
import pytest

from service.schemas.problems import ProblemError
from tests.support.calls import study
from tests.support.runs import run

KIND, BODY = study(30)


def test_recovery_summarises_replications_that_can_each_be_run_alone():
    tables = run(KIND, BODY)["tables"]
    estimates = []
    for seed in tables["replications"]["seed"]:
        data = run("structural.simulate", BODY["simulate"] | {"seed": seed})["tables"]["data"]
        estimates.append(run("structural.calibrate", {"data": {"columns": data}})["estimates"][1])
    values = [estimate["value"] for estimate in estimates]
    true = BODY["simulate"]["parameters"]["volatility"]
    assert tables["replications"]["volatility"] == values
    assert {name: cells[1] for name, cells in tables["recovery"].items()} == pytest.approx(
        {
            "name": "volatility",
            "true": true,
            "mean": np.mean(values),
            "bias": np.mean(values) - true,
            "std": np.std(values, ddof=1),
            "rmse": np.sqrt(np.mean((np.array(values) - true) ** 2)),
            "mean_std_error": np.mean([estimate["std_error"] for estimate in estimates]),
            "coverage": np.mean([each["lower"] <= true <= each["upper"] for each in estimates]),
            "fits": 30,
            "intervals": 30,
        }
    )


def test_more_replications_begin_with_the_same_ones_and_another_seed_with_others():
    short, long, other = (
        run(KIND, BODY | change)["tables"]["replications"]["volatility"]
        for change in ({"replications": 3}, {"replications": 5}, {"replications": 3, "seed": 2})
    )
    assert long[:3] == short
    assert not set(short) & set(other)


def test_the_calibration_assumes_what_the_simulation_does_unless_it_says_otherwise():
    body = BODY | {"simulate": BODY["simulate"] | {"payout": 0.02}, "replications": 2}
    payouts = [
        run(KIND, body | change)["provenance"]["settings"]["calibrate"]["payout"]
        for change in ({}, {"calibrate": {"method": "kmv"}}, {"calibrate": {"payout": 0}})
    ]
    assert payouts == [0.02, 0.02, 0]


def test_a_study_whose_fits_all_fail_says_why():
    found = run(KIND, BODY | {"simulate": BODY["simulate"] | {"steps": 1}, "replications": 2})
    assert found["summary"] == {"replications": 2, "failed": 2, "lowest_coverage": None}
    assert found["tables"]["recovery"]["name"] == []
    assert found["warnings"][0]["code"] == "failed_fits"


def test_two_different_seeds_are_refused():
    with pytest.raises(ProblemError, match="two different seeds"):
        run(KIND, BODY | {"simulate": BODY["simulate"] | {"seed": 2}})
