import numpy as np
import pytest

from service.schemas.problems import ProblemError
from tests.support.results import warnings
from tests.support.runs import run

YEAR_ENDS = [f"{year}-12-31" for year in range(2015, 2020)]


def _calibrate(headers, rows, data=(), **fields):
    columns = dict(zip(headers.split(","), map(list, zip(*rows, strict=True)), strict=True))
    body = {"data": {"columns": columns, **dict(data)}, "regimes": 1, **fields}
    return run("rating-migration.calibrate", body)


def _figures(result, *names):
    return [pytest.approx(result["summary"][name], abs=0.01) for name in names]


def _chance(result, rating, column="default_probability"):
    table = result["tables"]["term_structure"]
    return table[column][table["rating"].index(rating)]


def test_a_file_of_changes_takes_each_first_rating_from_the_previous_one():
    rows = [("X", 2, "BB", "B"), ("Y", 3, "B", "D"), ("X", 4, "B", "D")]
    result = _calibrate("firm,time,Old Rating,New Rating", rows, {"start": 0})
    assert _figures(result, "transitions", "defaults", "issuer_years") == [3, 2, 7]
    assert "changes_only" in warnings(result)
    assert _calibrate("firm,time,from,to", rows, {"start": 0})["summary"] == result["summary"]


def test_a_stray_previous_rating_invents_no_time_at_risk():
    rows = [("X", 0, None, "B"), ("Y", 0, None, "B"), ("Z", 9, "A", "B"), ("X", 10, "BB", "D")]
    result = _calibrate("firm,time,previous_rating,rating", rows)
    assert _figures(result, "transitions", "issuer_years") == [1, 21]
    assert "row 3" in warnings(result)["first_moves_not_counted"]
    assert "row 4" in warnings(result)["missing_actions"]


def test_a_rating_that_lapses_is_withdrawn_unless_it_is_renewed_or_has_no_end():
    rows = [
        ("X", "2010-01-01", "2010-12-31", "BB"),
        ("X", "2011-01-01", "2012-01-01", "B"),
        ("X", "2014-01-01", "9999-12-31", "B"),
        ("Y", "2012-01-01", None, "B"),
        ("Z", "2014-01-01", "2015-01-01", "B"),
    ]
    result = _calibrate("obligor,effective_from,effective_to,rating", rows)
    names = ("issuer_years", "transitions", "withdrawals", "issuers_today")
    assert _figures(result, *names) == [7, 1, 1, 3]


def test_a_default_may_stand_in_a_column_of_flags_or_of_dates():
    plain = [("X", 0, "B"), ("X", 2, "D"), ("Y", 0, "B"), ("Y", 3, "B")]
    expected = _calibrate("id,time,rating", plain)["parameters"]
    flags = [("X", 0, "B", "no"), ("X", 2, "B", "Yes"), ("Y", 0, "B", "no"), ("Y", 3, "B", None)]
    assert _calibrate("id,time,rating,Is Default", flags)["parameters"] == expected
    dates = [("X", "2010-01-01", "B", "2012-01-01"), ("Y", "2013-01-01", "B", None)]
    result = _calibrate("id,date,rating,default_date", dates)
    assert _figures(result, "defaults", "issuer_years") == [1, 2]


def test_a_flag_that_marks_all_of_a_defaulters_rows_is_doubted_and_not_used():
    rows = [("X", 0, "B", 1), ("X", 2, "CCC", 1), ("Y", 0, "B", 0)]
    result = _calibrate("id,time,rating,defaulted", rows)
    assert result["summary"]["defaults"] == 0
    assert "data.roles.default" in warnings(result)["column_passed_over"]


def test_two_types_of_one_issuer_are_refused_but_types_of_issuer_are_not():
    rows = [("X", 0, "A", "local"), ("X", 1, "BBB", "foreign"), ("Y", 2, "A", "local")]
    with pytest.raises(ProblemError, match=r"'local', 'foreign'.*where.Type"):
        _calibrate("id,time,rating,Type", rows)
    assert (
        _calibrate("id,time,rating,Type", rows, pool_agencies=True)["summary"]["transitions"] == 0
    )
    rows = [("X", 0, "A", "bank"), ("X", 1, "BBB", "bank"), ("Y", 2, "A", "insurer")]
    assert _calibrate("id,time,rating,Type", rows)["summary"]["transitions"] == 1


def test_columns_that_only_sound_like_a_role_refuse_nothing():
    rows = [
        ("X", "2010-01-01", "A", "Initial", "2009-12-31"),
        ("X", "2011-01-01", "B", "Down", None),
    ]
    result = _calibrate("id,date,rating,type,end_date", rows)
    assert result["summary"]["transitions"] == 1
    assert "'end_date'" in warnings(result)["column_passed_over"]


def test_a_scale_may_be_numbers():
    result = _calibrate("id,time,grade", [(7, 0, 1), (7, 2, 2), (7, 3, 3)], scale=[1, 2, 3])
    assert result["parameters"]["ratings"] == ["1", "2", "3"]


def _panel():
    """Four years of ten stayers, two leavers after one year, and three defaults in the second."""
    kinds = [(10, "BBBBB"), (2, "BB"), (3, "BBD")]
    return [
        (f"{path}{k}", date, rating)
        for count, path in kinds
        for k in range(count)
        for date, rating in zip(YEAR_ENDS, path, strict=False)
    ]


def test_snapshots_read_as_actions_are_warned_of():
    assert "observation" in warnings(_calibrate("id,date,rating", _panel()))["looks_like_snapshots"]


def test_snapshots_give_the_share_that_defaulted_and_censor_those_that_leave():
    result = _calibrate("id,date,rating", _panel(), observation="snapshots")
    assert _chance(result, "B") == pytest.approx(3 / 48)
    assert _chance(result, "B", "cohort_default_probability") == pytest.approx(3 / 48)
    assert _figures(result, "issuers_today", "withdrawals", "issuer_years") == [10, 2, 50]
    assert not {"looks_like_snapshots", "defaults_lost"} & set(warnings(result))
    error = np.sqrt(3 * 45 / 48**3) / (45 / 48)
    assert result["estimates"][0]["std_error"] >= 0.999 * error


def test_exits_that_outnumber_the_worst_ratings_defaults_are_warned_of():
    rows = [row for row in _panel() if row[0] not in ("BBD0", "BBD1") or row[2] != "D"]
    result = _calibrate("id,date,rating", rows, observation="snapshots")
    assert "4 were withdrawn" in warnings(result)["defaults_lost"]


def test_a_default_date_restores_the_defaults_that_snapshots_lose():
    rows = [(*row, "2017-05-05" if "D" in row[0] else None) for row in _panel() if row[2] != "D"]
    result = _calibrate("id,date,rating,default_date", rows, observation="snapshots")
    assert _chance(result, "B") == pytest.approx(3 / 48)


def test_a_missed_snapshot_makes_a_longer_span():
    rows = [(k, date, "B") for k in range(4) for date in (YEAR_ENDS[0], YEAR_ENDS[2])]
    rows[-1] = (3, YEAR_ENDS[2], "D")
    result = _calibrate("id,date,rating", rows, observation="snapshots")
    assert _chance(result, "B") == pytest.approx(1 - 0.75**0.5)


def test_years_across_the_top_are_snapshots():
    rows = [("X", "B", "B", "D"), ("Y", "B", "B", "B"), ("Z", None, "B", "B")]
    assert _chance(_calibrate("firm,2018,2019,2020", rows), "B") == pytest.approx(0.2)


def test_counts_read_alike_as_a_grid_and_as_rows():
    grid = [("BB", 90, 9, 1, 5), ("B", 6, 80, 4, 3)]
    rows = [
        (a, b, n) for a, *cells in grid for b, n in zip(("BB", "B", "D", "NR"), cells, strict=True)
    ]
    wide, long = _calibrate("Start,BB,B,D,NR", grid), _calibrate("from,to,count", rows)
    assert wide["parameters"] == long["parameters"]
    assert _chance(wide, "B") == pytest.approx(4 / 90, rel=1e-5)
    assert wide["summary"]["withdrawals"] == 8
    halved = _calibrate("from,to,count", rows, period_years=2)["parameters"]["generators"]
    assert np.allclose(np.multiply(halved, 2), long["parameters"]["generators"], atol=1e-6)


def test_counts_with_no_date_allow_one_regime_and_must_be_whole():
    with pytest.raises(ProblemError, match="at least 3 dated"):
        _calibrate("from,B,D", [("B", 90, 9)], regimes=2)
    with pytest.raises(ProblemError, match=r"whole numbers.*0\.9"):
        _calibrate("from,B,D", [("B", 0.9, 0.1)])
    body = {"data": {"columns": {"from": ["B"], "B": [90], "D": [9]}}}
    assert "one_regime_fitted" in warnings(run("rating-migration.calibrate", body))


@pytest.mark.parametrize("sources", [("Desk", "Model"), ("S&P", "Moody's"), ("FC", "LC")])
def test_two_ratings_of_each_issuer_under_an_unknown_header_are_flagged(sources):
    rows = [
        (firm, year + k / 3, ("A", "BBB", "BB", "B")[level + k], sources[k])
        for level, firm in enumerate("XYZ")
        for year in range(4)
        for k in (0, 1)
    ]
    said = warnings(_calibrate("firm,time,rating,basis", rows))
    assert "data.where.basis" in said["column_passed_over"]
    chosen = _calibrate("firm,time,rating,basis", rows, {"where": {"basis": sources[0]}})
    assert "column_passed_over" not in warnings(chosen)


def test_a_column_that_follows_from_the_rating_or_from_the_name_draws_no_doubt():
    rows = [
        (firm, year, ("BBB", "BB")[year % 2], ("High", "Low")[year % 2], source)
        for firm, source in zip("XYZ", ("Local", "Foreign", "Local"), strict=True)
        for year in range(6)
    ]
    assert "column_passed_over" not in warnings(_calibrate("firm,time,rating,class,owner", rows))


@pytest.mark.parametrize(
    ("header", "cells"), [("status", ("Active", "Default")), ("def_ind", "01")]
)
def test_defaults_under_an_unknown_header_are_flagged_and_can_be_named(header, cells):
    rows = [("X", 0, "B", cells[0]), ("Y", 0, "B", cells[0]), ("X", 2, "B", cells[1])]
    headers = f"firm,time,rating,{header}"
    assert "data.roles.default" in warnings(_calibrate(headers, rows))["column_passed_over"]
    assert _calibrate(headers, rows, {"roles": {"default": header}})["summary"]["defaults"] == 1
