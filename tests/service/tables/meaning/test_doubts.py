import numpy as np
import pytest

from tests.support.meanings import DAYS, EQUITY, FIRM, RETURNS, said, sample_of
from tests.support.runs import run

STEPS = np.arange(60)
ONLY_FIRST = np.where(STEPS == 0, 2500, np.nan)
MONTHS = (np.datetime64("2015-01") + STEPS).astype("datetime64[D]")


@pytest.mark.parametrize(
    ("columns", "code", "cure"),
    [
        ({"rate": np.full(60, 0.12)}, "unit_doubtful", {"units": {"rate": "percent"}}),
        ({"rate": 0.02 + STEPS // 12 / 100}, "unit_doubtful", {"units": {"rate": "percent"}}),
        ({"rate": RETURNS}, "return_for_rate", {"roles": {"rate": None}}),
        ({"rate": np.full(60, 0.0002)}, "period_doubtful", {"time_units": {"rate": "day"}}),
        (
            {"volatility": np.full(60, 0.02)},
            "period_doubtful",
            {"time_units": {"equity_volatility": "day"}},
        ),
        ({"date": MONTHS, "debt": ONLY_FIRST}, "old_values", {"end": "2016-01-01"}),
    ],
)
def test_a_doubt_names_its_column_and_the_option_that_settles_it(columns, code, cure):
    message = said(sample_of(FIRM | columns))[code]
    assert f"'{list(columns)[-1]}'" in message
    assert f"data.{next(iter(cure))}" in message
    assert not said(sample_of(FIRM | columns, **cure))


def test_a_high_rate_is_usual_before_rates_were_ever_near_zero():
    days = np.busday_offset("1985-01-02", STEPS)
    assert not said(sample_of(FIRM | {"date": days, "rate": np.full(60, 0.09)}))


def test_a_window_draws_no_doubt_from_later_rows():
    later = STEPS >= 30
    columns = FIRM | {"rate": np.where(later, RETURNS, 0.03), "debt": np.where(later, -99, 2500)}
    assert said(sample_of(columns)).keys() == {"return_for_rate", "missing_codes"}
    assert not said(sample_of(columns, end=str(DAYS[29])))


@pytest.mark.parametrize(
    ("spread", "codes"),
    [
        (EQUITY / 9, []),
        (103 + RETURNS.cumsum() * 10, ["price_for_spread"]),
        (EQUITY / 45, ["unit_assumed"]),
    ],
)
def test_a_spread_with_no_unit_is_checked_by_its_size_and_its_moves(spread, codes):
    assert list(said(sample_of({"date": DAYS, "spread": spread}, "cds-index"))) == codes


@pytest.mark.parametrize("code", [0, -99, 9999])
def test_a_code_in_a_level_is_doubted_and_blank_when_listed(code):
    columns = {"date": DAYS, "value": np.where(STEPS < 20, code, EQUITY)}
    assert f"[{code}]" in said(sample_of(columns, "correlated-diffusion"))["missing_as_number"]
    listed = sample_of(columns, "correlated-diffusion", missing={"value": [code]})
    assert (np.isnan(listed.numbers("value")).sum(), said(listed)) == (20, {})


def test_a_level_may_start_at_zero():
    columns = {"date": DAYS, "value": np.append(0, RETURNS[1:].cumsum())}
    assert not said(sample_of(columns, "correlated-diffusion"))


def test_a_table_pasted_beside_another_is_not_taken_at_the_others_dates():
    def beside(ends):
        padded = np.append(ends, np.full(60 - len(ends), "NaT", "datetime64[D]"))
        return said(
            sample_of(FIRM | {"end": padded, "debt": np.where(np.isnat(padded), np.nan, 1)})
        )

    assert "'end'" in beside(MONTHS[:12:3])["own_dates"]
    assert not beside(DAYS + np.timedelta64(365, "D"))


def test_debt_in_thousands_is_doubted_but_not_a_firm_that_fell_so_far():
    def doubts(columns, **data):
        body = {"data": {"columns": FIRM | columns | {"date": DAYS.astype(str)}, **data}}
        return [w for w in run("structural.calibrate", body)["warnings"] if "leverage" in w["code"]]

    thousands = {"debt": np.full(60, 500_000)}
    assert "data.scales.debt" in doubts(thousands)[0]["message"]
    assert not doubts(thousands, scales={"debt": 0.001})
    fallen = {"market_cap": np.where(STEPS < 20, EQUITY, EQUITY / 100)}
    assert not doubts(fallen, start=str(DAYS[20]))
