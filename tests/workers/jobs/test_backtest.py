import numpy as np
import pytest
from sklearn import metrics

from service.models.kinds import KINDS
from service.models.registry import MODELS
from tests.support.backtests import assert_no_look_ahead, book, scores, structural_backtest
from tests.support.results import codes, refusal, rows_of, warnings
from tests.support.runs import run
from workers.engines.common.scoring.resampling import Score
from workers.jobs.backtest.verdict import Evidence, verdict


def backtest(*arguments, **fields):
    return run("structural.backtest", structural_backtest(*arguments, **fields))


def column(result, name, firm):
    rows = rows_of(result["tables"]["forecasts"])
    return {row["origin"]: row[name] for row in rows if row["name"] == firm}


@pytest.mark.parametrize("model", MODELS)
def test_every_models_example_is_scored(model):
    found = run(f"{model}.backtest", KINDS[f"{model}.backtest"].contract.example)
    assert found["summary"]["failed"] == 0
    assert found["summary"]["scored"] > 0
    assert {"forecasts", "scores", "origins"} <= found["tables"].keys()


def test_a_firm_has_no_origin_after_its_default_which_ends_its_last_period():
    found = backtest()
    assert column(found, "observed", "B") == dict.fromkeys(
        ["2020-07-31", "2020-08-31", "2020-09-30"], 1
    )
    assert list(column(found, "defaults", "B").values()) == [0, 0, 1]
    assert found["summary"]["events"] == 1


def test_a_horizon_that_has_not_ended_is_not_a_survival_and_not_a_default():
    found = backtest([("B", "2020-10-15"), ("C", "2021-01-15")])
    assert list(column(found, "observed", "A").values()) == [0] * 4 + [None] * 4
    assert list(column(found, "observed", "C").values()) == [0, 0, 0, 1, None, None]
    assert "2020-11-30" in warnings(found)["horizon_not_ended"]


def test_outcomes_that_are_complete_to_a_later_date_end_more_horizons():
    body = structural_backtest()
    body["outcomes"]["end"] = "2021-12-31"
    summary = run("structural.backtest", body)["summary"]
    assert summary["scored"] == summary["forecasts"]


def test_the_scores_are_those_of_scikit_learn_on_table_forecasts():
    found = backtest()
    rows = [row for row in rows_of(found["tables"]["forecasts"]) if row["observed"] is not None]
    observed, forecast, ranking = (
        np.array([row[name] for row in rows]) for name in ("observed", "forecast", "ranking")
    )
    constant = np.full(len(rows), observed.mean())
    for name, score, baseline in (
        ("auc", metrics.roc_auc_score, ranking),
        ("accuracy_ratio", lambda *pair: 2 * metrics.roc_auc_score(*pair) - 1, ranking),
        ("brier", metrics.brier_score_loss, constant),
        ("log_score", lambda *pair: -metrics.log_loss(*pair), constant),
    ):
        row = scores(found)[name]
        assert row["value"] == pytest.approx(score(observed, forecast))
        assert row["baseline"] == pytest.approx(score(observed, baseline))
        assert row["difference"] == pytest.approx(row["value"] - row["baseline"])
    assert sum(found["tables"]["reliability"]["obligors"]) == len(rows)
    assert (found["summary"]["verdict"], codes(found).count("few_events")) == ("too_few_events", 1)


def test_a_forecast_sees_no_later_row():
    columns = book(A=300, B=300)
    columns["debt"] = [None if row % 50 else 80 + row / 20 for row in range(600)]
    columns["rate"] = [None if row % 10 else 0.02 + row / 1e5 for row in range(600)]
    body = structural_backtest(calibrate={"data": {"columns": columns}})
    assert_no_look_ahead("structural", body, "2020-07-31", keep=["firm"])


def test_a_fit_that_fails_is_counted_and_shown():
    body = structural_backtest()
    body["calibrate"]["data"]["columns"]["equity"][30] = -1
    found = run("structural.backtest", body)
    assert found["summary"]["failed"] == 1
    assert "invalid_value" in found["tables"]["fits"]["error_code"]
    assert "2020-07-31" not in column(found, "forecast", "A")
    assert "failed_fits" in codes(found)


@pytest.mark.parametrize(
    ("defaults", "fields", "code"),
    [
        ([("b ", "2020-10-15"), ("Z", "2020-10-15")], {}, "outcomes_unmatched"),
        ([("B", "2020-10-15"), ("C", "2019-01-01")], {}, "default_before_data"),
        ([("B", "2020-10-15"), ("B", "2021-01-01")], {}, "repeated_outcomes"),
        ([("B", None)], {}, "no_events_to_score"),
        ([("B", "2020-10-15")], {"horizon": 1}, "nothing_scored"),
    ],
)
def test_doubtful_outcomes_get_a_warning(defaults, fields, code):
    assert code in codes(backtest(defaults, **fields))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"defaults": [("Z", "2020-10-15")]}, "No name of outcomes is in the data"),
        ({"defaults": [(name, "2020-02-01") for name in "ABC"]}, "Every name is in default"),
        ({"defaults": [("B", 0.5)]}, "must hold dates"),
        ({"defaults": [("B", "soon")]}, "'soon'"),
        ({"outcomes": None}, "give outcomes"),
        ({"outcomes": {"columns": {"name": ["B"], "date": ["2020-10-15"]}}}, "outcomes.roles"),
        ({"calibrate": {"data": {"columns": book(A=9)}, "debt_fill": "linear"}}, "look ahead"),
    ],
)
def test_what_cannot_be_scored_is_refused_with_its_cause(fields, message):
    assert message in refusal(backtest, **fields).detail


@pytest.mark.parametrize(
    ("name", "ends", "events", "expected"),
    [
        ("log_score", (0.1, 0.3), 50, "better"),
        ("interval_score", (0.1, 0.3), None, "worse"),
        ("auc", (-0.3, -0.1), 50, "worse"),
        ("auc", (-0.1, 0.3), 50, "too_few_events"),
        ("auc", (0.1, 0.3), 5, "too_few_events"),
    ],
)
def test_a_verdict_needs_events_and_an_interval_clear_of_zero(name, ends, events, expected):
    score = Score(*[0.5] * 6, sum(ends) / 2, *ends)
    assert verdict(name, score, "chance", Evidence(events, 20, "name"))["verdict"] == expected
