import numpy as np
import pytest

from service.schemas.data import Selection
from service.tables.files.inline import from_columns
from service.tables.selection.by_role import known_at, moments
from service.tables.selection.panels import panel
from tests.support.files import refused, table_of
from tests.support.meanings import DAYS, DEBT, EQUITY, FIRM, said, sample_of, without


@pytest.mark.parametrize(
    ("equity", "debt", "factor"),
    [("Equity ($m)", "Total Debt ($000)", 1e3), ("总市值(亿元)", "负债合计(万元)", 1e4)],
)
def test_money_takes_the_scale_of_the_equity(equity, debt, factor):
    sample = sample_of({"date": DAYS, equity: EQUITY, debt: DEBT * factor})
    assert sample.numbers("debt") == pytest.approx(DEBT)
    assert list(said(sample)) == ["money_converted"]


def test_two_currencies_are_refused_until_the_request_gives_a_factor():
    columns = {"date": DAYS, "equity (EUR)": EQUITY, "debt (USD)": DEBT}
    with refused("mixed_currencies", "data.scales.debt"):
        sample_of(columns)
    assert sample_of(columns, scales={"debt": 0.5}).numbers("debt")[0] == 1250


def test_equity_is_a_price_times_the_last_known_shares():
    shares = np.where(np.arange(60) % 20, np.nan, 2000)
    quotes = np.where(np.arange(60) == 7, -EQUITY, EQUITY) / 2
    sample = sample_of(without("market_cap") | {"PRC": quotes, "SHROUT": shares})
    assert sample.numbers("equity") == pytest.approx(EQUITY)
    assert "millions" in said(sample)["role_multiplied"]
    chosen = sample_of(FIRM | {"p": EQUITY, "n": DEBT}, roles={"price": "p", "shares": "n"})
    assert chosen.numbers("equity") == pytest.approx(EQUITY * DEBT)


def test_a_code_that_money_cannot_hold_is_a_blank():
    sample = sample_of(FIRM | {"debt": np.where(np.arange(60) == 5, -999, DEBT)})
    assert sample.filled("debt", "previous").tolist() == DEBT.tolist()
    assert "row 6" in said(sample)["missing_codes"]


def test_time_in_days_is_doubted_and_converted_for_batches_too():
    columns = {"time": [0, 730.0, 1461], "market_cap": [1, 2, 3]}
    assert "time_not_years" in said(sample_of(columns))
    in_days = {"time_units": {"time": "day"}}
    assert moments(from_columns(columns), Selection(**in_days))[-1] == 4
    assert not said(sample_of(columns, **in_days))


@pytest.mark.parametrize(
    ("columns", "dates"),
    [
        ({"year": [2019, 2020]}, ["2019-12-31", "2020-12-31"]),
        ({"Year": [2020, 2020], "Month": [1, 2]}, ["2020-01-31", "2020-02-29"]),
        ({"fyear": [2020, 2020], "fqtr": [1, 2]}, ["2020-03-31", "2020-06-30"]),
    ],
)
def test_a_year_is_a_date_unless_the_rows_are_equal_steps(columns, dates):
    columns = columns | {"market_cap": [1, 2]}
    assert sample_of(columns).grid.astype(str).tolist() == dates
    assert sample_of(columns, periods_per_year=2).grid.tolist() == [0, 0.5]


def test_blank_weekends_are_not_on_the_clock():
    days = np.arange(DAYS[0], DAYS[-1] + np.timedelta64(1, "D"))
    equity = np.full(len(days), np.nan)
    equity[np.is_busday(days)] = EQUITY
    sample = sample_of({"date": days, "market_cap": equity})
    assert sample.steps.tolist() == sample_of(FIRM).steps.tolist()
    assert "blank_rows" in said(sample)


def test_a_week_from_sunday_to_thursday_counts_its_own_days():
    sample = sample_of(FIRM | {"date": DAYS - np.timedelta64(1, "D")})
    assert sample.steps.tolist() == sample_of(FIRM).steps.tolist()
    assert "Sunday to Thursday" in said(sample)["market_week"]


def test_a_row_with_an_open_end_is_left_out():
    columns = FIRM | {"date": np.append(DAYS[:-1], np.datetime64("9999-12-31"))}
    sample = sample_of(columns)
    assert len(sample.whole()) == 59
    assert "row 60" in said(sample)["placeholder_dates"]
    assert not said(sample_of(columns, end=str(DAYS[9])))


@pytest.mark.parametrize("top", ["2019-12-31,2020-12-31", "2019,2020", "31/12/2019,31/12/2020"])
def test_dates_across_the_top_run_down_the_rows(top):
    sample = sample_of(f"Bank,{top}\nA,1,2\nB,3,\n", "correlated-diffusion")
    names, values = panel(sample, "value")
    assert (names, sample.grid.astype(str).tolist()) == (("A", "B"), ["2019-12-31", "2020-12-31"])
    np.testing.assert_array_equal(values, [[1, 3], [2, np.nan]])
    ratings = sample_of(f"issuer,{top}\nA,BB,B\nB,AA,D\n", "rating-migration").text("rating")
    assert [ratings[row] for row in range(4)] == ["BB", "AA", "B", "D"]


def test_the_lines_of_a_statement_become_columns():
    sample = sample_of("Item,FY2019,FY2020\nMarket cap,1,2\nTotal debt,30,40\nSales,5,6\n")
    assert (sample.numbers("equity").tolist(), sample.numbers("debt").tolist()) == (
        [1, 2],
        [30, 40],
    )


@pytest.mark.parametrize(
    "body",
    ["name,2018,2019,2020\nA,1,2,3\n", "name,year,value\nA,2018,1\nA,2020,3\nA,2019,2\n"],
)
def test_what_was_known_at_a_date_has_nothing_later_in_either_shape(body):
    known = known_at(table_of(body), Selection(), np.datetime64("2020-06-30"))
    assert moments(known, Selection()).astype(str).tolist() == ["2018-12-31", "2019-12-31"]
