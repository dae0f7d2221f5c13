"""Quick fits reach the engine many at a time, and no firm's row depends on its company."""

import numpy as np
import pytest

from service.schemas.problems import ProblemError
from service.tables.core.table import Table
from tests.support.backtests import book, calibration
from tests.support.results import rows_of
from tests.support.runs import run
from tests.workers.jobs.test_batch import assert_equals_single
from workers.engines.common.merton import duan
from workers.handlers import structural


def rows_beside_singles(columns, options):
    """The batch's rows, once each has been compared with its single fit or that one's refusal."""
    body = {"calibrate": calibration(columns) | options, "group_by": "firm"}
    rows = rows_of(run("structural.batch", body)["tables"]["fits"])
    for row in rows:
        single = calibration(columns, where={"firm": row["group"]}) | options
        if row["error"] is None:
            assert_equals_single(row, run("structural.calibrate", single))
            continue
        with pytest.raises(ProblemError) as refusal:
            run("structural.calibrate", single)
        assert refusal.value.problem.detail == row["error"]
    return rows


@pytest.mark.parametrize("method", ["mle", "kmv", "two_equation"])
@pytest.mark.parametrize(
    "options",
    [{}, {"barrier_ratio": 0.9, "payout": 0.02}, {"drift": 0.01}, {"debt_changes": "returns"}],
)
def test_firms_of_unlike_lengths_get_their_single_fits(method, options):
    rows = rows_beside_singles(book(A=300, B=12, C=5, D=90), options | {"method": method})
    assert [row["error_code"] for row in rows] == [None, None, "too_few_rows", None]


@pytest.mark.parametrize("method", ["kmv", "two_equation"])
def test_a_firm_that_the_engine_refuses_spoils_no_other(method):
    columns = book(A=60, B=60, C=60)
    equity = np.array(columns["equity"])
    equity[60:120:2] *= 1e6
    rows = rows_beside_singles(columns | {"equity": equity.tolist()}, {"method": method})
    assert [row["status"] for row in rows] == ["succeeded", "failed", "succeeded"]


def test_a_market_takes_few_calls_of_the_engine_and_few_tables(monkeypatch):
    calls, parts, search, part = [], [], duan.maximise_profiles, Table.part
    monkeypatch.setattr(duan, "maximise_profiles", lambda *a: calls.append(1) or search(*a))
    monkeypatch.setattr(Table, "part", lambda *a: parts.append(1) or part(*a))
    columns = book(**{f"F{firm}": 30 for firm in range(640)})
    columns["equity"] = columns["equity"][:30] * 640
    found = run("structural.batch", {"calibrate": calibration(columns), "group_by": "firm"})
    assert (found["summary"]["fits"], found["summary"]["failed"]) == (640, 0)
    assert len(calls) == 10
    assert len(parts) < 70


def test_after_a_fault_among_many_the_rest_run_one_by_one(monkeypatch):
    body = {"calibrate": calibration(book(A=60, B=60, C=60)), "group_by": "firm"}
    expected, together = run("structural.batch", body), structural.together

    def faulty(*arguments):
        yield next(together(*arguments))
        raise ZeroDivisionError

    monkeypatch.setattr(structural, "together", faulty)
    assert run("structural.batch", body) == expected


def test_each_evaluation_has_its_own_parameters_errors_and_terms():
    columns, firms = book(A=80, B=80, C=80, D=80), "ABCD"
    errors = {"names": ["volatility"], "matrix": [[1e-4]]}
    brought = [
        {"parameters": {"drift": 0.01, "volatility": 0.07}, "covariance": errors},
        {"parameters": {"drift": 0.03, "volatility": 0.2}},
        {"parameters": {"drift": 0.0, "volatility": 0.07, "noise": 0.01}},
        {"parameters": {"drift": 0.0, "volatility": 0.07}, "payout": 0.05},
    ]
    rest = {"warnings": [], "start": None, "end": None, "figures": {}}
    groups = {firm: rest | {"brought": own} for firm, own in zip(firms, brought, strict=True)}
    evaluate = calibration(columns) | brought[0] | {"groups": groups}
    found = run("structural.batch", {"evaluate": evaluate, "group_by": "firm"})
    for row, own in zip(rows_of(found["tables"]["fits"]), brought, strict=True):
        single = calibration(columns, where={"firm": row["group"]}) | own
        assert_equals_single(row, run("structural.evaluate", single))
