"""What the first release accepted with `parameters: {"job_id"}` is still accepted."""

from functools import cache

import pytest

from service.models.structural import examples
from service.schemas.problems import ProblemError
from tests.support.results import warnings
from tests.support.runs import run
from tests.workers.handlers.cds_index.cases import CURVE, THREE, calibrate, simulate

FIRM = {"debt": 100, "rate": 0.03}


@cache
def curve():
    data = simulate(THREE | {"pricing_errors": {"3Y": 1e-4, "10Y": 1e-4}}, **CURVE)
    data = data["tables"]["data"]
    return data, calibrate(data, starts=1, tables=[], recovery=0.3, **CURVE)


def test_a_curves_calibration_is_evaluated_on_one_column_at_its_other_terms():
    data, fitted = curve()
    body = {"data": {"columns": {"time": data["time"], "spread": data["5Y"]}}, "tables": []}
    result = run("cds-index.evaluate", body, calibration=fitted)
    assert "maturities was" in warnings(result)["terms_not_repeated"]
    assert result["provenance"]["settings"]["recovery"] == 0.3
    assert result["summary"]["credit_spread"] == pytest.approx(data["5Y"][-1])


def test_a_fault_of_the_request_itself_is_refused_as_it_is_with_every_term():
    body = {"data": {"columns": {"time": [0, 1], "spread": [0.01, -1]}}}
    with pytest.raises(ProblemError, match="3Y"):
        run("cds-index.evaluate", body, calibration=curve()[1])


@pytest.mark.parametrize(
    ("operation", "body"),
    [
        ("evaluate", FIRM | {"asset_value": 80}),
        ("simulate", FIRM | {"asset_value": 80, "steps": 5}),
        ("study", {"simulate": FIRM | {"asset_value": 80, "steps": 30}, "replications": 2}),
    ],
)
def test_a_barrier_above_the_given_assets_is_set_aside(operation, body):
    fitted = run("structural.calibrate", examples.CALIBRATE | {"barrier_ratio": 0.9})
    result = run(f"structural.{operation}", body, calibration=fitted)
    assert "barrier_ratio was 0.9" in warnings(result)["terms_not_repeated"]
