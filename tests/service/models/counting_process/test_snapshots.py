import numpy as np
import pytest

from tests.support.results import codes, refusal, warnings
from tests.support.runs import run

YEARS = {
    "date": [f"{year}-12-31" for year in range(2010, 2014)],
    "obligors": [100, 200, 400, 800],
    "defaults": [3, 4, 8, 15],
}


def calibrate(columns=YEARS, data=(), **fields):
    body = {"data": {"columns": columns, **dict(data)}, "regimes": 1, "observation": "snapshots"}
    return run("counting-process.calibrate", body | {"horizons": [1]} | fields)


def observed(result):
    types = result["tables"]["types"]
    return [types[name] for name in ("events", "exposure_years", "exposure")]


def test_each_periods_total_meets_its_own_obligors():
    result = calibrate()
    assert observed(result) == [[30], [1500], [800]]
    assert (codes(result), result["summary"]["as_of"]) == ([], "2013-12-31")


def test_totals_that_are_read_as_events_are_flagged():
    assert "snapshots" in warnings(calibrate(observation="events"))["looks_like_totals"]
    opened = {"date": YEARS["date"], "count": [0, 4, 8, 15]}
    assert "looks_like_totals" not in codes(calibrate(opened, observation="events"))


@pytest.mark.parametrize(("observation", "events"), [("events", 10), ("snapshots", 8)])
def test_a_blank_count_is_flagged_with_what_it_was_taken_for(observation, events):
    columns = {"date": YEARS["date"], "count": [0, None, 8, None]}
    result = calibrate(columns, observation=observation)
    assert result["summary"]["events"] == events
    assert "blank in 2 of the rows" in warnings(result)["blank_counts"]


def test_types_have_their_own_cohorts_and_rows_of_one_type_are_pooled():
    columns = {
        "time": [1, 1, 2, 2, 3],
        "grade": list("ababa"),
        "obligors": [10, 20, 30, 40, 50],
        "defaults": [1, 2, 3, 4, 5],
    }
    assert observed(calibrate(columns)) == [[15], [150], [50]]
    typed = calibrate(columns, {"roles": {"type": "grade"}})
    assert observed(typed) == [[9, 6], [90, 60], [50, 0]]


def test_a_missing_period_is_not_observed():
    result = calibrate({name: np.delete(cells, 2).tolist() for name, cells in YEARS.items()})
    assert observed(result)[:2] == [[22], [1100]]
    assert result["summary"]["years"] == 4
    assert "periods_missing" in codes(result)


def test_bounds_choose_periods_and_add_no_time():
    assert observed(calibrate(origin="2010-12-31", until="2020-12-31"))[:2] == [[27], [1400]]
    assert observed(calibrate(data={"end": "2012-06-30"}))[:2] == [[7], [300]]


def test_a_depleted_cohort_is_at_risk_for_part_of_its_period():
    assert observed(calibrate(depleting=True))[1] == [1485]


@pytest.mark.parametrize(
    ("columns", "fields", "reason"),
    [
        ({name: cells[:1] for name, cells in YEARS.items()}, {}, "period_years"),
        (YEARS, {"period_years": 2}, "overlap"),
        (YEARS, {"timing": "exact"}, "remove timing"),
        (YEARS | {"obligors": [100, None, 400, 800]}, {}, "be given for each period"),
        (YEARS | {"obligors": [2, 200, 400, 800]}, {"depleting": True}, "not be more than"),
        (YEARS, {"exposure": {"other": 3}}, "'other'"),
    ],
)
def test_totals_that_make_no_sense_are_refused(columns, fields, reason):
    assert reason in refusal(calibrate, columns, **fields).detail


def test_the_case_of_yearly_cohorts_has_all_its_defaults(shared):
    body = {"regimes": 1, "observation": "snapshots"}
    result = run("counting-process.calibrate", body, shared / "cases/counts_yearly_cohorts.csv")
    assert result["summary"]["events"] == 143


DECADE = [f"{year}-12-31" for year in range(2010, 2020)]


def test_yearly_rows_with_no_column_of_counts_are_flagged():
    columns = {"date": DECADE, "share": np.linspace(0.011, 0.021, 10)}
    said = warnings(calibrate(columns, observation="events"))
    assert "data.roles.count" in said["looks_like_totals"]


@pytest.mark.parametrize("observation", ["events", "snapshots"])
def test_a_running_total_is_flagged_and_its_differences_are_not(observation):
    counts = [0, 3, 1, 0, 4, 2, 5, 1, 2, 3]
    for column, flagged in ((counts, False), (np.cumsum(counts), True)):
        result = calibrate({"date": DECADE, "count": column}, observation=observation)
        assert ("looks_like_running_total" in codes(result)) is flagged
