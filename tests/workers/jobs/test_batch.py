import numpy as np
import pytest

from service.models.registry import MODELS
from service.schemas.problems import ProblemError
from tests.support.calls import result, study
from tests.support.cluster import Cluster
from tests.support.results import rows_of
from tests.support.runs import run
from tests.support.service import Worker, wait_for


def book(**lengths):
    """Simulated daily equity of firms with so many rows each."""
    rng = np.random.default_rng(1)
    days = np.busday_offset("2020-01-02", np.arange(max(lengths.values()))).astype(str)
    return {
        "firm": [name for name, length in lengths.items() for _ in range(length)],
        "date": [day for length in lengths.values() for day in days[:length].tolist()],
        "equity": (20 * np.exp(rng.normal(0, 0.02, sum(lengths.values())).cumsum())).tolist(),
    }


def calibration(columns, **data):
    return {"data": {"columns": columns, **data}, "debt": 80, "rate": 0.02}


def years(moments):
    dated = isinstance(moments[0], str)
    return np.array(moments, "datetime64[D]").astype(int) / 365.25 if dated else moments


def assert_equals_single(row, single):
    expected = {name: value for name, value in single["summary"].items() if value is not None}
    for estimate in single["estimates"]:
        expected[estimate["name"]] = estimate["value"]
        for part in ("std_error", "lower", "upper"):
            expected[f"{estimate['name']}_{part}"] = estimate[part]
    expected["log_likelihood"] = single["fit"]["log_likelihood"]
    assert {name: row[name] for name in expected} == expected


@pytest.mark.parametrize("expanding", [False, True])
def test_each_row_equals_the_single_calibration_of_its_window(expanding):
    columns = book(A=300, B=200)
    window = {"months": 6, "step_months": 3, "expanding": expanding}
    body = {"calibrate": calibration(columns), "group_by": "firm", "window": window}
    found = run("structural.batch", body)
    rows = rows_of(found["tables"]["fits"])
    assert [row["group"] for row in rows] == ["A", "A", "A", "B", "B"]
    assert found["warnings"][0]["code"] == "rows_after_last_window"
    for row in rows:
        bounds = {"where": {"firm": [row["group"]]}, "start": row["start"], "end": row["end"]}
        assert_equals_single(row, run("structural.calibrate", calibration(columns, **bounds)))


@pytest.mark.parametrize("model", MODELS)
def test_every_model_has_windows_that_equal_single_calibrations(model):
    columns = run(f"{model}.simulate", MODELS[model].simulate.example)["tables"]["data"]
    months = int(9 * np.ptp(years(columns.get("time") or columns["date"])))
    window = {"months": months, "step_months": months // 4}
    fits = run(f"{model}.batch", {"calibrate": {"data": {"columns": columns}}, "window": window})
    last = rows_of(fits["tables"]["fits"])[-1]
    data = {"columns": columns, "start": last["start"], "end": last["end"]}
    assert np.ptp(years([last["start"], last["end"]])) == pytest.approx(months / 12, abs=0.1)
    assert_equals_single(last, run(f"{model}.calibrate", {"data": data}))


def test_a_group_that_fails_is_a_row_with_its_reason():
    columns = book(bad=150, good=150, short=40)
    columns["equity"][70] = -1
    body = {"calibrate": calibration(columns), "group_by": "firm", "window": {"months": 6}}
    found = run("structural.batch", body)
    bad, good, short = rows_of(found["tables"]["fits"])
    assert (bad["status"], good["status"], short["status"]) == ("failed", "succeeded", "failed")
    assert "row 71" in bad["error"]
    assert "no window of 6 months" in short["error"]
    assert (bad["volatility"], good["error"]) == (None, None)
    assert found["summary"] == {"fits": 3, "failed": 2, "groups": 3}
    assert "2 of 3 fits failed" in found["warnings"][0]["message"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({}, "group_by, window or both"),
        ({"group_by": "bank"}, "'bank'"),
        ({"window": {"months": 60}}, "no window of 60 months"),
        ({"group_by": "firm", "calibrate": calibration(book(A=50), roles={"debt": "D"})}, "'D'"),
    ],
)
def test_what_would_fail_every_fit_is_refused_at_submission(change, message):
    with pytest.raises(ProblemError, match=message):
        run("structural.batch", {"calibrate": calibration(book(A=50))} | change)


def test_two_workers_share_a_job_and_give_the_table_that_one_does():
    columns = book(**dict.fromkeys("ABCDEFGH", 800))
    body = {"calibrate": calibration(columns), "group_by": "firm", "window": {"months": 6}}
    jobs = [("structural.batch", body), study(40)]
    with Cluster(log_level="debug") as cluster:
        alone = [result(cluster.client, job) for job in jobs]
        with Worker(cluster.store.url, log_level="debug") as second:
            both = 'latent_credit_workers{lane="piece"} 2'
            wait_for(lambda: both in cluster.client.get("/metrics").text, "the second worker")
            before = cluster.worker.log.count("Task ended")
            assert [result(cluster.client, job) for job in jobs] == alone
            assert second.log.count("Task ended") > 2
            assert cluster.worker.log.count("Task ended") > before + 2
    assert alone[0]["summary"] == {"fits": 248, "failed": 0, "groups": 8}
