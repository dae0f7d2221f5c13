"""Financing, and the warnings about faulty data, on 20 US financial firms."""

import numpy as np
import pytest

from tests.support.backtests import scores
from tests.support.results import codes, rows_of
from tests.support.runs import run

DAILY = "data/equity/us_financials_daily.csv"
JPM, LEH = ("JPM", "2007-01-01", "2008-12-31"), ("LEH", "2007-08-31", "2008-08-29")
PRICED = {"roles": {"adjusted_price": "price"}}


def request(window, data=(), **fields):
    firm, start, end = window
    return {"data": {"where": {"firm": firm}, "start": start, "end": end, **dict(data)}, **fields}


def calibrate(shared, window, **fields):
    return run("structural.calibrate", request(window, **fields), shared / DAILY)


def message(result, code):
    return next(warning["message"] for warning in result["warnings"] if warning["code"] == code)


@pytest.mark.parametrize(
    ("window", "fields", "expected"),
    [
        (JPM, {}, (0.051654, 0.00939, 0.9857, -5170.754)),
        (JPM, {"method": "kmv"}, (0.053719, 0.00935, None, None)),
        (JPM, {"barrier_ratio": 1}, (0.048656, 0.01009, None, -5160.147)),
        (JPM, {"data": PRICED}, (0.048998, 0.00563, None, -5147.149)),
        (("LEH", "2007-02-28", "2008-02-29"), {}, (0.029259, 0.01171, 0.7256, -2184.222)),
        (LEH, {}, (0.041601, -0.01565, -0.3178, -2224.656)),
        (("AIG", "2017-12-29", "2018-12-31"), {}, (0.022768, -0.04902, 2.5073, -2056.659)),
    ],
)
def test_financing_meets_an_independent_prototype(shared, window, fields, expected):
    result = calibrate(shared, window, tables=[], **fields)
    found = result["parameters"] | result["summary"] | result["fit"]
    names = "volatility", "drift", "driftless_distance_to_default", "log_likelihood"
    for name, value, digits in zip(names, expected, (6, 5, 4, 3), strict=True):
        assert value is None or round(found[name], digits) == value, name


def test_a_share_issue_is_named_or_else_mended_by_the_share_price(shared):
    window = "AIG", "2010-06-30", "2011-06-30"
    plain, priced = calibrate(shared, window), calibrate(shared, window, data=PRICED)
    assert round(plain["parameters"]["volatility"], 3) == 0.957
    assert round(priced["parameters"]["volatility"], 4) == 0.0229
    assert "adjusted_price" in message(plain, "asset_jumps")
    assert {"asset_jumps", "assets_below_debt"} <= set(codes(plain)) - set(codes(priced))


def test_a_wrong_share_count_cannot_hide_behind_the_volatility_that_it_causes(shared):
    result = calibrate(shared, ("C", "2011-01-31", "2011-04-29"))
    assert np.nanmax(np.abs(np.array(result["tables"]["path"]["residual"], float))) < 8
    assert "asset_jumps" in codes(result)


@pytest.mark.parametrize("method", ["mle", "em"])
@pytest.mark.parametrize("frozen", [True, False])
def test_a_dead_feed_is_named_with_its_dates(shared, frozen, method):
    path = calibrate(shared, ("GS", "2011-06-01", "2012-06-01"))["tables"]["path"]
    equity = path["equity"][:100] + [path["equity"][99] if frozen else None] * 164
    columns = {"date": path["date"], "debt": path["debt"], "equity": equity}
    body = {"data": {"columns": columns}, "rate": 0.001, "smooth_debt": True, "method": method}
    result = run("structural.calibrate", body)
    assert f"{path['date'][99]} to 2012-06-01" in message(result, "stale_equity")


def test_an_end_long_after_the_last_row_is_stale(shared):
    result = calibrate(shared, ("LEH", "2008-01-01", "2008-12-31"))
    assert "2008-09-15 to 2008-12-31" in message(result, "stale_equity")


def test_every_wild_window_says_why_in_its_row_as_it_does_alone(shared):
    calibration = {"data": {"where": {"firm": ["AIG", "FNMA"]}, "end": "2011-12-31"}}
    body = {"calibrate": calibration, "group_by": "firm", "window": {"months": 12}}
    rows = rows_of(run("structural.batch", body, shared / DAILY)["tables"]["fits"])
    wild = [row for row in rows if row["volatility"] > 0.25]
    assert len(wild) == 20
    assert all({"asset_jumps", "assets_below_debt"} <= set(row["warnings"].split()) for row in wild)
    alone = calibrate(shared, (wild[0]["group"], wild[0]["start"], wild[0]["end"]))
    assert set(codes(alone)) == set(wild[0]["warnings"].split())


def test_a_calibration_at_five_years_is_evaluated_at_five(shared):
    fitted = calibrate(shared, JPM, maturity=5)
    again = run("structural.evaluate", request(JPM), shared / DAILY, calibration=fitted)
    assert again["summary"] == pytest.approx(fitted["summary"])


def test_a_calm_banks_fit_does_not_describe_lehman(shared):
    fitted = calibrate(shared, ("JPM", "2005-01-01", "2006-12-31"))
    result = run("structural.evaluate", request(LEH), shared / DAILY, calibration=fitted)
    assert "data_misfit" in codes(result)


@pytest.mark.slow
def test_the_driftless_probability_ranks_the_failures_better_than_leverage(shared):
    body = {
        "calibrate": {"data": {"start": "2003-03-01"}},
        "group_by": "firm",
        "window": {"months": 12},
        "outcomes": {"dataset_id": str(shared / "data/defaults/us_financials_failures.csv")},
    }
    auc = scores(run("structural.backtest", body, shared / DAILY))["auc"]
    assert (auc["value"], auc["baseline"]) == pytest.approx((0.92, 0.88), abs=0.01)
