import numpy as np
import pytest

from service.models.registry import MODELS
from service.schemas.problems import ProblemError
from tests.support.backtests import book, calibration
from tests.support.calls import result, study
from tests.support.cluster import Cluster
from tests.support.results import codes, rows_of
from tests.support.runs import run
from tests.support.service import Worker, wait_for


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
    assert set((row["warnings"] or "").split()) == set(codes(single))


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
    # Yearly rows need whole years.
    months -= months % 48 if months > 48 else 0
    window = {"months": months, "step_months": months // 4}
    fits = run(f"{model}.batch", {"calibrate": {"data": {"columns": columns}}, "window": window})
    last = rows_of(fits["tables"]["fits"])[-1]
    data = {"columns": columns, "start": last["start"], "end": last["end"]}
    assert np.ptp(years([last["start"], last["end"]])) == pytest.approx(months / 12, abs=0.1)
    assert_equals_single(last, run(f"{model}.calibrate", {"data": data}))


def test_windows_that_miss_every_yearly_row_are_refused_with_the_cause():
    body = {"calibrate": MODELS["default-hazard"].calibrate.example}
    with pytest.raises(ProblemError, match="ends in a month with a row"):
        run("default-hazard.batch", body | {"window": {"months": 30, "step_months": 12}})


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
    assert [row["error_code"] for row in (bad, good, short)] == ["invalid_value", None, "no_window"]
    assert found["summary"].items() >= {"fits": 3, "failed": 2, "groups": 3}.items()
    assert "2 of 3 fits failed" in found["warnings"][0]["message"]


def windowed(columns, **window):
    body = {"calibrate": calibration(columns), "group_by": "firm"}
    return run("structural.batch", body | {"window": {"months": 6} | window})


@pytest.mark.parametrize("expanding", [False, True])
def test_listed_ends_give_the_rows_of_the_stepped_windows_that_end_then(expanding):
    columns = book(A=300)
    stepped = rows_of(windowed(columns, expanding=expanding)["tables"]["fits"])
    listed = windowed(columns, ends=["2020-10-31", "2020-08-31"], expanding=expanding)
    assert rows_of(listed["tables"]["fits"]) == [stepped[1], stepped[3]]


def test_the_last_window_ends_with_the_data_and_a_firm_that_left_says_so():
    a, b = rows_of(windowed(book(A=300, B=200), ends="last")["tables"]["latest"])
    assert (a["start"], a["end"], a["change"]) == ("2020-08-24", "2021-02-24", None)
    assert (b["status"], b["error_code"]) == ("failed", "no_window")


def test_latest_has_each_groups_last_fit_and_the_change_in_its_headline():
    found = windowed(book(A=300, B=200))
    headline, fits = found["summary"]["headline"], rows_of(found["tables"]["fits"])
    assert headline == "driftless_default_probability"
    for row in rows_of(found["tables"]["latest"]):
        *_, before, last = (fit for fit in fits if fit["group"] == row["group"])
        assert row.items() >= last.items()
        assert (row["previous_end"], row["previous"]) == (before["end"], before[headline])
        assert row["change"] == last[headline] - before[headline]


def test_a_row_has_the_warnings_of_its_fit_and_the_worst_of_their_severities():
    columns = book(calm=200, jumpy=200)
    columns["equity"][300:] = [3 * equity for equity in columns["equity"][300:]]
    found = run("structural.batch", {"calibrate": calibration(columns), "group_by": "firm"})
    _, jumpy = rows_of(found["tables"]["fits"])
    single = run("structural.calibrate", calibration(columns, where={"firm": "jumpy"}))
    assert "asset_jumps" in jumpy["warnings"]
    assert_equals_single(jumpy, single)
    severities = {warning["severity"] for warning in single["warnings"]}
    assert jumpy["severity"] == ("unreliable" if "unreliable" in severities else "caution")


def test_the_long_layout_holds_the_wide_ones_estimates_with_no_blank_columns():
    example = MODELS["joint-default"].calibrate.example
    own = example["data"]["columns"]
    columns = {name: cells * 8 for name, cells in own.items()}
    columns["sector"] = [f"S{k}" for k in range(8) for _ in own["name"]]
    columns["name"] = [f"{name}{k}" for k in range(8) for name in own["name"]]
    calibrate = example | {"data": {"columns": columns}, "dynamics": "gbm"}
    body = {"calibrate": calibrate, "group_by": "sector"}
    wide, long = (run("joint-default.batch", body | {"layout": x}) for x in ("wide", "long"))
    fits = {row["group"]: row for row in rows_of(wide["tables"]["fits"])}
    estimates = rows_of(long["tables"]["estimates"])
    assert all(fits[row["group"]][row["name"]] == row["value"] for row in estimates)
    assert {row["name"] for row in estimates} >= {n for n in fits["S0"] if n.endswith("]")}
    assert not any("[" in name for table in long["tables"].values() for name in table)
    assert "wide_table" in set(codes(wide)) - set(codes(long))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({}, "group_by, window or both"),
        ({"window": {"months": 1, "ends": [0.5]}}, "must be a date"),
        ({"window": {"months": 1, "ends": ["2031-01-31"]}}, "that ends at 2031-01-31"),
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
    assert alone[0]["summary"].items() >= {"fits": 248, "failed": 0, "groups": 8}.items()
