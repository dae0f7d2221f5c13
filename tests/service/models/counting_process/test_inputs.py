import numpy as np
import pytest

from service.schemas.problems import ProblemError
from tests.support.results import codes
from tests.support.runs import run

COLUMNS = {
    "time": [0, 0, 1, 2, 2, 3, 5],
    "type": ["a", "b", "a", "b", "a", None, "b"],
    "count": [0, 0, 2, 1, 1, 0, 1],
    "exposure": [10, 4, None, 2, 20, 1, None],
}


def _calibrate(columns=COLUMNS, data=(), **fields):
    body = {"data": {"columns": columns, **dict(data)}, "regimes": 1, "horizons": [1], **fields}
    return run("counting-process.calibrate", body)


def _observed(result):
    types = result["tables"]["types"]
    return types["events"], pytest.approx(types["exposure_years"])


def test_an_exposure_is_in_force_from_its_row_on_and_an_event_meets_the_one_before():
    result = _calibrate()
    assert _observed(result) == ([3, 2], [10 * 2 + 20 + 2, 4 * 2 + 2 + 2])
    logs = np.log([10 * 3 / 42] * 3 + [4 * 2 / 12, 1 * 2 / 12])
    assert result["fit"]["log_likelihood"] == pytest.approx(logs.sum() - 5)
    assert codes(result) == []


def test_rows_come_in_any_order():
    shuffled = {role: [cells[k] for k in (4, 6, 1, 2, 0, 5, 3)] for role, cells in COLUMNS.items()}
    assert _calibrate(shuffled)["fit"] == _calibrate()["fit"]


@pytest.mark.parametrize(
    ("data", "fields", "expected", "warned"),
    [
        ({"start": 1, "end": 2.5}, {}, ([3, 1], [20, 5]), []),
        ({"start": 1.5, "end": 1.75}, {}, ([0, 0], [2.5, 1]), ["unobserved_types"]),
        ({}, {"origin": 1.5}, ([1, 2], [27, 6]), ["rows_before_origin"]),
        ({}, {"until": 4}, ([3, 1], [41, 11]), ["rows_after_until"]),
        ({}, {"until": 7}, ([3, 2], [44, 14]), []),
        ({"end": 7}, {}, ([3, 2], [44, 14]), ["observed_past_data"]),
    ],
)
def test_the_window_bounds_the_observation_and_keeps_earlier_exposures(
    data, fields, expected, warned
):
    result = _calibrate(data=data, **fields)
    assert _observed(result) == expected
    assert codes(result) == warned


def test_the_first_row_is_the_origin_unless_one_is_given():
    dates = {"date": ["2001-01-01", "2002-01-01", "2005-01-01"]}
    assert _observed(_calibrate(dates)) == ([2], [4])
    assert codes(_calibrate(dates)) == ["first_row_is_origin"]
    assert _observed(_calibrate(dates, origin="2001-01-01")) == ([3], [4])
    assert _observed(_calibrate(dates, origin="1997-01-01")) == ([3], [8])


def test_an_exposure_that_is_first_given_at_an_event_is_carried_back_with_a_warning():
    result = _calibrate({"time": [1, 2], "exposure": [100, 50]}, origin=0, until=3)
    assert _observed(result) == ([2], [250])
    assert codes(result) == ["exposure_assumed"]


@pytest.mark.parametrize(
    ("changes", "fields", "message"),
    [
        ({"count": [0, 0, 1.5, 1, 1, 0, 1]}, {}, "whole number.* 1.5 in row 3"),
        ({"exposure": [10, -4, 1, 1, 1, 1, 1]}, {}, "-4 in row 2"),
        ({"exposure": [10, 0, 1, 1, 1, 1, 1]}, {}, "above 0 just before an event.* row 4"),
        ({"count": [0, 0, 1, 1, 1, 1, 1]}, {}, "given for an event.* row 6"),
        ({"time": [2] * 7}, {}, "starts and ends at 2"),
        ({"time": [k * 1e-12 for k in range(7)]}, {}, "time is in years"),
        ({}, {"until": "2020-01-01"}, "must be a number of years"),
        ({}, {"origin": 9}, "end before that"),
    ],
)
def test_bad_data_is_refused_with_its_row(changes, fields, message):
    with pytest.raises(ProblemError, match=message):
        _calibrate(COLUMNS | changes, **fields)


def test_a_type_that_the_parameters_lack_is_refused():
    body = {"data": {"columns": COLUMNS}, "parameters": {"types": ["a"], "shape": 1, "rate": 1}}
    with pytest.raises(ProblemError, match=r"one of parameters.types.* b in row 2"):
        run("counting-process.evaluate", body)
