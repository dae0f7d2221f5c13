import numpy as np
import pytest

from service.schemas.data import DATE, Role, Selection
from service.tables.files.inline import from_columns
from service.tables.meaning.wording import currencies, money_scale
from service.tables.selection.by_role import select
from service.tables.selection.panels import panel
from tests.support.files import refused, upload
from tests.support.meanings import DAYS, DEBT, EQUITY, FIRM, said, sample_of, without


def test_a_clean_file_draws_no_doubt_and_says_why_each_column_was_taken():
    sample = sample_of(FIRM, units={"rate": "decimal"})
    assert said(sample) == said(sample_of(FIRM)) == {}
    readings = {one["role"]: one for one in sample.settings["readings"]}
    assert readings["equity"]["column"] == "market_cap"
    assert "synonym" in readings["equity"]["reason"]
    assert "data.units" in readings["rate"]["unit_reason"]


def test_an_upload_says_the_same_for_each_model_and_lists_what_is_open():
    body = "date,mkt_cap,market_value,Debt (EUR m),rate\n2020-01-02,1,2,3,1.5%\n"
    readings = {one.role: one for one in upload(body)[1].readings["structural"]}
    assert (readings["equity"].column, readings["equity"].alternatives) == (
        None,
        ["mkt_cap", "market_value"],
    )
    assert (readings["debt"].unit, readings["rate"].unit) == ("millions of EUR", "percent")


@pytest.mark.parametrize(
    ("header", "scale", "currency"),
    [
        ("Debt ($000)", 1e3, "USD"),
        ("Debt (£'000)", 1e3, "GBP"),
        ("debt_usd_000s", 1e3, "USD"),
        ("Schulden (TEUR)", 1e3, "EUR"),
        ("Debt in Mio. €", 1e6, "EUR"),
        ("Debt, EURm", 1e6, "EUR"),
        ("Dette (Md€)", 1e9, "EUR"),
        ("负债合计(万元)", 1e4, "CNY"),
        ("总市值（亿元）", 1e8, "CNY"),
        ("負債合計(百万円)", 1e6, "JPY"),
        ("Debt (Rs crore)", 1e7, "INR"),
        ("Debt ($B)", 1e9, "USD"),
        ("Equity class B", None, None),
        ("Debt 2000", None, None),
        ("long term debt", None, None),
    ],
)
def test_a_header_states_a_scale_and_a_currency(header, scale, currency):
    assert money_scale(header) == scale
    assert currency in currencies(header) if currency else not currencies(header)


def test_a_rival_is_named_unless_it_is_equal_or_the_request_has_chosen():
    columns = FIRM | {"liabilities": 2 * DEBT}
    assert "'liabilities'" in said(sample_of(columns))["column_passed_over"]
    assert not said(sample_of(columns, roles={"debt": "debt"}))
    assert not said(sample_of(FIRM | {"liabilities": DEBT}))


def test_a_fallback_never_displaces_a_synonym_or_the_parts_of_the_debt():
    assert sample_of(FIRM | {"mkvalt": EQUITY}).header("equity") == "market_cap"
    assert not sample_of(without("debt") | dict.fromkeys(["ltq", "dlcq", "dlttq"], DEBT)).has(
        "debt"
    )


def test_market_value_beats_a_book_value_that_has_the_roles_name():
    sample = sample_of(FIRM | {"Equity": np.repeat([300, 310], 30)})
    assert sample.header("equity") == "market_cap"
    assert "'Equity'" in said(sample)["column_unfit"]


def test_a_volume_is_no_volatility_and_any_role_can_be_unset():
    assert not sample_of(FIRM | {"VOL": np.arange(60) + 70_000}).has("equity_volatility")
    assert not sample_of(FIRM, roles={"rate": None}).has("rate")
    with refused("missing_column", "equity"):
        sample_of(FIRM, roles={"equity": None})


def test_a_misspelt_role_or_column_gets_a_suggestion():
    with refused("unknown_role", "Did you mean 'equity'?"):
        sample_of(FIRM, roles={"equty": "market_cap"})
    with refused("missing_column", "Did you mean 'market_cap'?"):
        sample_of(FIRM, roles={"equity": "markt_cap"})


def test_an_unused_column_that_could_be_a_count_is_named():
    count = Role("count", "number", "", required=False, holds="count")
    table = from_columns({"date": DAYS, "failures": np.arange(60) % 3, "loss": EQUITY})
    assert (
        "'failures' could" in said(select(table, Selection(), [DATE, count]))["column_passed_over"]
    )
    assert not said(select(table, Selection(roles={"count": None}), [DATE, count]))


RATINGS = {"date": DAYS[:6], "rating": ["A"] * 6}
ISSUERS = ["a", "b", "c"] * 2


@pytest.mark.parametrize("other", [{"Country": ["US", "US", "DE"] * 2}, {"id": [1, 2, 3, 4, 5, 6]}])
@pytest.mark.parametrize("header", ["Company Name", "issuer", "gvkey"])
def test_a_country_or_a_row_number_gives_way_to_the_issuer(other, header):
    assert (
        sample_of(other | RATINGS | {header: ISSUERS}, "rating-migration").header("name") == header
    )


def test_a_country_beside_an_unknown_column_of_firms_is_doubted():
    columns = RATINGS | {"country": ["US", "US", "DE"] * 2, "Kunde": ISSUERS}
    sample = sample_of(columns, "rating-migration")
    sample.names()
    assert "'Kunde'" in said(sample)["names_disagree"]


@pytest.mark.parametrize("header", ["PERMNO", "tenor"])
def test_a_date_that_comes_twice_names_the_column_of_numbers_that_explains_it(header):
    columns = {"date": np.repeat(DAYS[:30], 2), header: [3, 5] * 30, "market_cap": EQUITY}
    with refused("duplicate_dates", f"data.where.{header}", "group_by"):
        sample_of(columns).require_one_series()


@pytest.mark.parametrize(
    "columns",
    [
        {"A": EQUITY, "B": DEBT, "index": np.arange(60) * 2, "date 2": DAYS},
        {f"{field} {name}": EQUITY for field in ("Open", "Close", "Volume") for name in "AB"},
        {f"{name}.{field}": EQUITY for field in ("High", "Adjusted") for name in "AB"},
    ],
)
def test_a_wide_table_has_one_series_for_each_name(columns):
    sample = sample_of({"date": DAYS} | columns, "correlated-diffusion")
    assert panel(sample, "value")[0] == ("A", "B")
    assert "columns_left_out" in said(sample)


def test_series_named_as_currencies_or_as_ids_stay_series():
    body = "date,spread,spread,spread\n,AUD,CAD,RIC\n2020-01-02,1.5,2.5,3.5\n2020-01-03,1,2,3\n"
    assert panel(sample_of(body, "correlated-diffusion"), "value")[0] == ("AUD", "CAD", "RIC")
