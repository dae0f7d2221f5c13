import numpy as np
import pytest
from numpy.testing import assert_allclose
from pydantic import ValidationError

from service.schemas.covariance import Covariance
from tests.support.results import warnings
from tests.support.runs import run
from workers.engines.common.estimation.estimates import Parameter, from_covariance
from workers.jobs.covariance import abridged


def test_an_owners_estimates_and_the_shared_ones_keep_their_covariance():
    names = ["speed", *(f"{field}[{k}]" for field in "ab" for k in range(100))]
    roots = (
        np.random.default_rng(1).normal(0.2, 1, (201, 400)) * np.geomspace(1e-4, 10, 201)[:, None]
    )
    whole = roots @ roots.T
    large = from_covariance([*map(Parameter, names)], np.ones(201), whole)
    small = from_covariance([Parameter("x"), Parameter("y", 1.0)], np.ones(2), 4 * np.eye(2))
    short = Covariance(**abridged([small, large]))
    assert "y" not in short.names
    assert len(short.factors[0]) == 21

    kept = short.among(list(range(202)))
    order = [names.index(name) for name in short.names[:-1]]
    whole = whole[np.ix_(order, order)]
    own = sorted(short.names.index(name) for name in ("speed", "a[7]", "b[7]"))
    assert_allclose(short.among(own), whole[np.ix_(own, own)], rtol=1e-9)
    assert kept[-1].tolist() == [0] * 201 + [4]
    weights = whole.diagonal() ** -0.5
    assert weights @ kept[:-1, :-1] @ weights == pytest.approx(weights @ whole @ weights, rel=0.15)


@pytest.mark.parametrize(
    "parts",
    [
        {},
        {"blocks": [[[1.0]]]},
        {"blocks": [[[1.0]], [[-1.0]]]},
        {"blocks": [[[1.0]], [[1.0]]], "factors": [[1.0], []]},
        {"matrix": [[1.0, 0.0], [0.0, 1.0]], "factors": [[1.0]]},
    ],
)
def test_parts_that_make_no_covariance_are_refused(parts):
    with pytest.raises(ValidationError):
        Covariance(names=["a", "b"], **parts)


def test_a_wide_calibration_is_small_and_still_gives_bands():
    model = "correlated-diffusion"
    panel = {"parameters": {"volatility": 1, "correlation": 0.3}, "portfolio_size": 160, "seed": 1}
    data = {"columns": run(f"{model}.simulate", panel)["tables"]["data"]}
    options = {"structure": "own_both", "dynamics": "zero_drift", "tables": []}
    fitted = run(f"{model}.calibrate", options | {"data": data})
    assert "matrix" not in fitted["covariance"]
    body = {"start_values": 0, "barrier": -2, "scenarios": 100, "tables": []}
    result = run(f"{model}.evaluate", body, calibration=fitted)
    lower, mean, upper = (
        result["summary"][f"default_probability{end}"] for end in ("_lower", "", "_upper")
    )
    assert lower < mean < upper
    assert "covariance_abridged" in warnings(result)
