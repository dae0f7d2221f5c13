import math

import numpy as np
import pytest

from tests.support.results import refusal
from tests.support.runs import run
from tests.workers.handlers.correlated_diffusion.cases import PARAMETERS, drawn, simulate, wide


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"portfolio_size": 2}, [5, 5]),
        ({"portfolio_size": 2, "transform": "log"}, [math.exp(5)] * 2),
        ({"portfolio_size": 2, "start_values": 7, "transform": "log"}, [7, 7]),
        ({"start_values": [1, 2, 3]}, [1, 2, 3]),
    ],
)
def test_the_names_start_where_they_are_told(options, expected):
    _, *series = wide(drawn(**options)).values()
    assert [values[0] for values in series] == pytest.approx(expected)


def test_uniform_starts_fill_their_range():
    starts = drawn(portfolio_size=1000, steps=1, start_values={"uniform": [2, 4]})["value"][:1000]
    assert np.quantile(starts, [0, 0.5, 1]) == pytest.approx([2, 3, 4], abs=0.1)


def test_with_a_correlation_of_one_each_series_is_the_latent_factor():
    tables = simulate({"volatility": 2, "correlation": 1}, portfolio_size=2)["tables"]
    assert wide(tables["data"])["S2"] == pytest.approx(tables["latent"]["common_factor"])


def test_a_study_calibrates_what_it_simulates():
    parameters = {"drift": 0.2, "volatility": 0.5, "correlation": -0.05, "transform": "log"}
    body = {"simulate": {"parameters": parameters}, "replications": 20, "seed": 1}
    recovery = run("correlated-diffusion.study", body)["tables"]["recovery"]
    assert recovery["true"] == [0.2, 0.5, -0.05]
    assert recovery["mean"] == pytest.approx(recovery["true"], abs=0.03)


@pytest.mark.parametrize(
    ("parameters", "options", "words"),
    [
        (PARAMETERS | {"correlation": -0.2}, {"portfolio_size": 7}, "no lower than"),
        (PARAMETERS, {"start_values": [1, 2], "portfolio_size": 3}, "lists 2 values"),
        (PARAMETERS, {"start_values": {"uniform": [0, 1]}, "transform": "log"}, "no logarithm"),
        (PARAMETERS | {"long_run_mean": 500}, {"transform": "log"}, "those of logs"),
    ],
)
def test_an_impossible_simulation_is_refused(parameters, options, words):
    assert words in refusal(simulate, parameters, **options).detail
