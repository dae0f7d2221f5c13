import numpy as np

from service.schemas.campaigns import Window
from service.tables.selection.windows import windows

WEEKDAYS = np.busday_offset("2006-01-02", np.arange(700))
MONTH_ENDS = np.arange("2005-01", "2015-02", dtype="datetime64[M]").astype("datetime64[D]") - 1


def spans(moments, overall=None, events=False, **window):
    overall = moments if overall is None else overall
    starts, ends = windows(moments, overall, Window(**window), events=events)
    return list(zip(starts.astype(str), ends.astype(str), strict=True))


def test_24_months_hold_25_month_ends():
    found = spans(MONTH_ENDS, months=24, step_months=12)
    assert found == [(f"{year - 2}-12-31", f"{year}-12-31") for year in range(2006, 2015)]


def test_daily_windows_run_between_last_trading_days_and_keep_a_last_part_month():
    found = spans(WEEKDAYS, months=12)
    assert found[3] == ("2006-04-28", "2007-04-30")
    assert found[-1] == ("2007-09-28", str(WEEKDAYS[-1]))


def test_expanding_windows_keep_their_start():
    found = spans(MONTH_ENDS, months=24, step_months=48, expanding=True)
    assert found == [("2004-12-31", f"{year}-12-31") for year in (2006, 2010, 2014)]


def test_a_late_group_ends_its_windows_with_the_others():
    assert spans(MONTH_ENDS[5:50], MONTH_ENDS, months=24, step_months=12) == [
        ("2005-12-31", "2007-12-31"),
        ("2006-12-31", "2008-12-31"),
    ]


def test_quarterly_data_gets_no_window_twice():
    found = spans(MONTH_ENDS[:19:3], months=12)
    assert [end for _, end in found] == ["2005-12-31", "2006-03-31", "2006-06-30"]


def test_events_are_cut_at_month_ends_but_not_past_the_data():
    events = np.array(["2000-01-10", "2000-03-03", "2002-01-20"], "datetime64[D]")
    assert spans(events, events=True, months=12, step_months=12) == [
        ("2000-01-31", "2001-01-31"),
        ("2001-01-31", "2002-01-20"),
    ]


def test_years_that_are_sums_of_steps_fall_in_their_months():
    times = np.append(0, np.cumsum(np.full(36, 1 / 12)))
    starts, ends = windows(times, times, Window(months=24, step_months=6), events=False)
    np.testing.assert_array_equal([starts, ends], [times[[0, 6, 12]], times[[24, 30, 36]]])
