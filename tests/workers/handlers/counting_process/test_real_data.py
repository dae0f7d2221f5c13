import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.runs import run


@pytest.fixture
def coal(shared):
    reference = json.loads((shared / "reference/counting-process.json").read_text())
    return shared / "data/ratings/coal_disasters.csv", reference


def test_the_filter_and_the_smoother_are_hiddenmarkovs(coal):
    file, fixed = coal[0], coal[1]["fixed"]
    rates = [[rate] for rate in fixed["lambda"]]
    parameters = {"switching": fixed["Q"], "rates": rates, "initial": fixed["delta"]}
    result = run("counting-process.evaluate", {"parameters": parameters}, file)
    assert result["fit"]["log_likelihood"] == pytest.approx(fixed["loglik"], abs=1e-9)
    for kind in ("filtered", "smoothed"):
        ours = [result["tables"]["path"][f"{kind}_probability_{regime}"] for regime in (1, 2)]
        assert_allclose(np.transpose(ours), fixed[kind], atol=1e-10)


def test_the_fit_is_hiddenmarkovs_with_the_calm_regime_first(coal):
    file, fit = coal[0], coal[1]["fit"]
    result = run("counting-process.calibrate", {"initial": "estimated"}, file)
    assert result["fit"]["converged"]
    assert result["fit"]["log_likelihood"] == pytest.approx(fit["loglik"], abs=1e-6)
    assert_allclose(np.ravel(result["parameters"]["rates"]), fit["lambda"][::-1], rtol=1e-5)
    assert_allclose(result["parameters"]["switching"], np.flip(fit["Q"]), atol=1e-6)
    assert result["parameters"]["initial"] == [0, 1]
    assert [row["name"] for row in result["estimates"] if row["at_bound"]] == ["q12", "initial2"]
