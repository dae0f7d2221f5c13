import datetime as dt

import numpy as np
import pandas as pd
import polars as pl
import pytest
from latent_credit import bodies

DAYS = pd.bdate_range("2021-01-04", periods=60)
EQUITY = 20 * np.exp(np.random.default_rng(1).normal(0, 0.02, 60).cumsum())
EQUITY[7] = np.nan
PLAIN = pd.DataFrame({"date": DAYS, "firm": "007", "equity": EQUITY})
POLARS = pl.DataFrame({"date": [day.date() for day in DAYS], "firm": "007", "equity": EQUITY})
FORMS = {
    "index": PLAIN.set_index("date").rename_axis(None),
    "two levels": PLAIN.set_index(["firm", "date"]),
    "index and column": PLAIN.set_index("date", drop=False),
    "shuffled row numbers": PLAIN.set_axis(range(500, 380, -2)),
    "zone": PLAIN.set_index("date").tz_localize("Asia/Tokyo"),
    "periods": PLAIN.set_index("date").to_period("D"),
    "categories": PLAIN.astype({"firm": "category", "equity": "Float64"}),
    "date objects": PLAIN.assign(date=DAYS.date),
    "series": PLAIN.set_index("date")["equity"],
    "dictionary": {"date": PLAIN["date"], "equity": EQUITY},
    "polars": POLARS,
    "polars zone": POLARS.with_columns(
        pl.col("date").cast(pl.Datetime).dt.replace_time_zone("Asia/Tokyo"),
        pl.col("firm").cast(pl.Categorical),
    ).lazy(),
}
# Each upload starts a reader's process, so only the forms with types of their own go as files.
AS_FILES = ("zone", "categories", "polars zone")


@pytest.mark.parametrize(
    ("form", "inline_cells"), [*((form, 10**6) for form in FORMS), *((f, 0) for f in AS_FILES)]
)
def test_every_form_of_a_frame_gives_the_same_fit(credit, form, inline_cells, monkeypatch):
    columns = {
        "date": DAYS.strftime("%Y-%m-%d").tolist(),
        "equity": [None if np.isnan(x) else x for x in EQUITY],
    }
    expected = credit.structural.calibrate(columns, debt=80, rate=0.03)
    monkeypatch.setattr(bodies, "_INLINE_CELLS", inline_cells)
    fit = credit.structural.calibrate(FORMS[form], debt=80, rate=0.03)
    assert fit.parameters == expected.parameters
    path = fit.tables["path"]
    if form.startswith("polars"):
        assert (type(path), path["date"][0]) == (pl.DataFrame, dt.date(2021, 1, 4))
    else:
        assert (type(path), path["date"][0]) == (pd.DataFrame, pd.Timestamp("2021-01-04"))


def test_a_month_is_sent_as_its_last_day(credit):
    frame = pd.DataFrame({"equity": EQUITY[8:32]}, pd.period_range("2020-01", periods=24, freq="M"))
    fit = credit.structural.calibrate(frame, debt=80, rate=0, end=pd.Period("2021-02", "M"))
    assert fit.tables["path"]["date"].iloc[[1, -1]].astype(str).tolist() == [
        "2020-02-29",
        "2021-02-28",
    ]


def test_a_large_frame_goes_up_once_and_again_when_its_dataset_has_gone(credit, monkeypatch):
    monkeypatch.setattr(bodies, "_INLINE_CELLS", 0)

    def dataset(debt):
        fit = credit.structural.calibrate(PLAIN, debt=debt, rate=0)
        return fit.document["sources"]["datasets"][0]["id"]

    first = dataset(80)
    assert dataset(90) == first
    credit.datasets.get(first).delete()
    assert dataset(80) != first


def test_two_columns_of_one_name_are_refused(credit):
    with pytest.raises(ValueError, match="several columns named 'equity'"):
        credit.structural.calibrate(PLAIN[["date", "equity", "equity"]])
