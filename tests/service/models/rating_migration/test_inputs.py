import numpy as np
import pytest

from service.schemas.problems import ProblemError
from tests.support.results import warnings
from tests.support.runs import run

ROWS = [
    ("NA", 0, "A+"),
    ("NA", 1, "A- *-"),
    ("NA", 2, "Baa1"),
    ("NA", 10, "a"),
    ("X", 1, "BBB"),
    ("X", 3, "SD"),
    ("X", 4, "D"),
    ("X", 5, "BBB"),
    ("X", 7, "NR"),
    ("X", 8, "A"),
    ("Y", 2, "D"),
    ("Y", 6, "AA"),
]


def _calibrate(rows=ROWS, data=(), roles=("id", "time", "rating"), **fields):
    columns = dict(zip(roles, map(list, zip(*rows, strict=True)), strict=True))
    body = {"data": {"columns": columns, **dict(data)}, "regimes": 1, **fields}
    return run("rating-migration.calibrate", body)


def _observed(result):
    table = result["tables"]["transitions"]
    rows = list(zip(table["from"], table["to"], table["count"], table["issuer_years"], strict=True))
    return {(a, b): n for a, b, n, _ in rows if n}, {a: years for a, _, _, years in rows if years}


def test_spells_open_and_close_with_entry_default_withdrawal_and_re_entry():
    result = _calibrate()
    counts = {("A", "BBB"): 1, ("BBB", "A"): 1, ("BBB", "D"): 1}
    assert _observed(result) == (counts, {"AA": 4, "A": 4, "BBB": 12})
    told = warnings(result)
    assert "row 9." in told["withdrawals_censored"]
    assert "rows 8, 10, 12." in told["re_entries"]
    assert "row 11." in told["defaults_not_at_risk"]
    figures = [result["summary"][name] for name in ("portfolio_size", "defaults", "withdrawals")]
    assert figures == [3, 1, 1]
    symbols = result["tables"]["symbols"]
    assert dict(zip(symbols["symbol"], symbols["rating"], strict=True))["Baa1"] == "BBB"


def test_rows_come_in_any_order():
    shuffled = [ROWS[k] for k in np.random.default_rng(1).permutation(len(ROWS))]
    assert _calibrate(shuffled)["parameters"] == _calibrate()["parameters"]


def test_an_issuer_enters_a_window_with_its_earlier_rating():
    result = _calibrate(data={"start": 3, "end": 6.5})
    assert _observed(result) == ({("BBB", "D"): 1}, {"AA": 0.5, "BBB": 5})
    assert _observed(_calibrate(data={"start": 8.5, "end": 9}))[1] == {
        "AA": 0.5,
        "A": 0.5,
        "BBB": 0.5,
    }


def test_a_transition_on_the_first_date_with_no_exposure_after_it_is_reported():
    result = _calibrate(data={"start": 2, "end": 4})
    assert "row 3." in warnings(result)["transitions_without_exposure"]
    assert _observed(result)[0] == {("BBB", "D"): 1}


def test_until_extends_the_open_spells():
    assert _observed(_calibrate(until=12))[1] == {"AA": 6, "A": 8, "BBB": 12}


def test_the_last_row_of_a_date_stands():
    result = _calibrate([("X", 0, "A"), ("X", 1, "D"), ("X", 1, "BB"), ("X", 2, "BB")])
    assert _observed(result)[0] == {("A", "BB"): 1}
    assert "row 2." in warnings(result)["same_day_ratings"]


def test_an_unknown_symbol_is_named_with_its_rows_and_skipped_only_on_request():
    rows = [*ROWS, ("X", 2, "Q7"), ("NA", 3, "Q7"), ("NA", 4, None), ("NA", 5, "N/A")]
    with pytest.raises(ProblemError, match=r"'Q7' in rows 13, 14.*skip_unknown"):
        _calibrate(rows)
    result = _calibrate(rows, skip_unknown=True)
    assert result["parameters"] == _calibrate()["parameters"]
    assert "'Q7' in rows 13, 14" in warnings(result)["unknown_ratings_skipped"]
    assert "rows 15, 16" in warnings(result)["blank_rows"]


def test_mixed_agencies_are_refused_until_one_is_picked_or_they_are_pooled():
    rows = [("X", 0, "A", "S"), ("X", 1, "Baa1", "M"), ("X", 2, "A", "S"), ("X", 4, "A3", "M")]
    roles = ("id", "time", "rating", "agency")
    with pytest.raises(ProblemError, match=r"'S', 'M'.*where.agency.*pool_agencies"):
        _calibrate(rows, roles=roles)
    picked = _calibrate(rows, {"where": {"agency": "M"}}, roles)
    assert _observed(picked) == ({("BBB", "A"): 1}, {"BBB": 3})
    pooled = _calibrate(rows, roles=roles, pool_agencies=True)
    assert _observed(pooled) == ({("BBB", "A"): 1}, {"A": 4, "BBB": 3})


def test_numbered_grades_are_read_on_a_scale_of_ones_own():
    result = _calibrate([(7, 0, 1), (7, 2, 2), (7, 3, 3)], scale=["1", "2", "3"])
    assert result["parameters"]["generators"] == [[[-0.5, 0.5, 0], [0, -1, 1], [0, 0, 0]]]


@pytest.mark.parametrize("regimes", [1, 2])
def test_what_was_never_observed_is_0_with_a_note(regimes):
    result = _calibrate([("X", 0, "A"), ("X", 4, "BBB"), ("X", 6, "BBB")], regimes=regimes)
    generator = np.array(result["parameters"]["generators"][0])
    assert np.count_nonzero(generator) == 2
    assert {"unobserved_transitions", "empty_ratings", "default_unreachable"} <= set(
        warnings(result)
    )
    assert "undefined_value" not in warnings(result)
    table = result["tables"]["transitions"]
    assert table["rate_upper"][table["from"].index("BBB")] == pytest.approx(-np.log(0.025) / 2)


@pytest.mark.parametrize("regimes", [1, 2])
def test_many_transitions_may_share_the_last_date(regimes):
    rows = [(f"I{k}", time, rating) for k in range(60) for time, rating in ((0, "A"), (5, "BBB"))]
    result = _calibrate(rows, regimes=regimes)
    assert result["fit"]["log_likelihood"] == pytest.approx(60 * np.log(0.2) - 60, abs=1e-4)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("X", 0, "D"), ("X", 1, "NR")], "No issuer holds a rating"),
        ([("X", 0, "A"), ("Y", 0, "B")], "starts and ends at 0"),
        ([("X", 0, "A"), (None, 1, "B")], "blank in row 2"),
        ([("X", 0, "N/A"), ("X", 1, "N/A")], "No row of the data has a rating"),
        ([("X", 0, "A"), ("X", 1e-9, "B")], "time is in years"),
    ],
)
def test_data_that_tells_no_rate_is_refused(rows, message):
    with pytest.raises(ProblemError, match=message):
        _calibrate(rows)
