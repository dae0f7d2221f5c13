"""Files that were once misread, each held to its right value or to its warning."""

import pytest

from tests.support.runs import run

RATE, BOTH = {"rate": 0.0005}, {"rate": 0.0005, "debt": 6000}
REFERENCE = 0.12265
DAILY = {"method": "two_equation", "data": {"time_units": {"equity_volatility": "day"}}}


@pytest.mark.parametrize(
    ("files", "options", "volatility"),
    [
        ("units_header_000s.csv", {}, 0.28047),
        ("units_debt_thousands.csv", {"data": {"scales": {"debt": 0.001}}}, 0.28047),
        ("crsp_prc_shrout.csv", BOTH, REFERENCE),
        ("padding_format.xlsx", {}, REFERENCE),
        ("cells_without_addresses.xlsx", {}, REFERENCE),
        ("sigma_daily.csv", BOTH | DAILY, 0.0747),
        ("book_equity.csv", {}, REFERENCE),
        ("join_prices.csv join_fundq.csv", RATE, REFERENCE),
        ("join_gvkey_padded.csv join_gvkey_plain.csv", RATE, REFERENCE),
        ("stata_day_numbers.csv", {}, REFERENCE),
        ("blank_weekends.csv", BOTH, 0.1094),
        ("utc_frankfurt.csv", BOTH, 0.1094),
        ("sunday_thursday.csv", BOTH, 0.1094),
        ("data_plus_readme.zip", {}, REFERENCE),
        ("uuid_column.parquet", {}, REFERENCE),
    ],
)
def test_a_firms_file_gives_its_volatility(files, options, volatility, shared):
    main, *joined = (shared / "cases" / name for name in files.split())
    body = {"data": {"join": [{"dataset_id": "other"} for _ in joined]}} | options
    fitted = run("structural.calibrate", body, main, joined)["parameters"]["volatility"]
    assert fitted == pytest.approx(volatility, abs=5e-5)


@pytest.mark.parametrize(
    ("file", "data", "volatility"),
    [
        ("yfinance_three_tickers.csv", {}, 0.3206),
        ("panel_same_dates_twice.csv", {}, 0.3206),
        ("panel_dates_across.csv", {}, 0.3205),
        ("panel_zero_before_listing.csv", {"missing": {"value": [0]}}, 32.08),
    ],
)
def test_a_panel_gives_its_volatility(file, data, volatility, shared):
    body = {"data": data, "dynamics": "zero_drift"} | ({} if data else {"transform": "log"})
    fitted = run("correlated-diffusion.calibrate", body, shared / "cases" / file)
    assert fitted["parameters"]["volatility"] == pytest.approx(volatility, rel=2e-4)


@pytest.mark.parametrize(
    ("file", "options", "code"),
    [
        ("units_debt_thousands.csv", {}, "unusual_leverage"),
        ("rate_percent_low.csv", {}, "unit_doubtful"),
        ("r_is_return.csv", {}, "return_for_rate"),
        ("sigma_daily.csv", BOTH | {"method": "two_equation"}, "period_doubtful"),
        ("crsp_vol.csv", BOTH | {"method": "two_equation"}, "column_unfit"),
        ("bdh_period_end.csv", RATE, "own_dates"),
    ],
)
def test_a_file_with_two_readings_is_flagged(file, options, code, shared):
    result = run("structural.calibrate", options, shared / "cases" / file)
    assert code in [notice["code"] for notice in result["warnings"]]
