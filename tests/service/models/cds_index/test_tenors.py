import numpy as np
import pytest

from tests.support.results import refusal, warnings
from tests.workers.handlers.cds_index.cases import THREE, evaluate, simulate

MATURITIES = {"3Y": 3, "5Y": 5, "10Y": 10}


@pytest.fixture(scope="module")
def wide():
    data = simulate(THREE, steps=20, maturities=MATURITIES)["tables"]["data"]
    return {header: data[header] for header in ("time", *MATURITIES)}


def long(wide, labels):
    spreads = np.column_stack([wide[header] for header in MATURITIES]).ravel()
    return {"time": np.repeat(wide["time"], 3), "Tenor": labels * 21, "spread": spreads}


@pytest.mark.parametrize("labels", [[3, 5, 10], ["3Y", "5 yr", "120M"]])
def test_a_row_for_each_tenor_is_the_curve(wide, labels):
    results = [
        evaluate(data, THREE, maturities=MATURITIES, tables=[])
        for data in (wide, long(wide, labels))
    ]
    assert results[0]["summary"] == results[1]["summary"]


def test_without_maturities_the_rows_at_maturity_are_used(wide):
    result = evaluate(long(wide, [3, 5, 10]), THREE, tables=["path"])
    assert result["tables"]["path"]["spread"] == wide["5Y"]
    assert "tenors_chosen" in warnings(result)
    assert "no tenor of 7 years" in refusal(evaluate, long(wide, [3, 5, 10]), maturity=7).detail


def test_one_tenor_that_is_not_the_maturity_is_flagged(wide):
    data = {"time": wide["time"], "tenor": ["10Y"] * 21, "spread": wide["5Y"]}
    assert "'10Y'" in warnings(evaluate(data, THREE, tables=[]))["tenor_differs"]
