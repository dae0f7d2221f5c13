import io

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from service.tables.core.storage import encode
from service.tables.files.cells import blocks
from tests.support.files import codes, lists, read, refused, table_of, upload
from tests.support.meanings import DAYS

WRITTEN = DAYS.astype(str).tolist()


def dated(cells):
    return "date,x\n" + "".join(f"{cell},1\n" for cell in cells)


@pytest.mark.parametrize(
    ("day_of_1970", "warnings"),
    [(25_569, []), (3653, ["days_counted"]), (0, ["days_counted"]), (719_529, ["days_counted"])],
)
def test_the_weekdays_tell_whose_count_of_days_it_is(day_of_1970, warnings):
    table, description = upload(dated(DAYS.astype(int) + day_of_1970))
    assert (lists(table)["date"], codes(description.warnings)) == (WRITTEN, warnings)


def test_too_few_days_to_tell_are_doubted_and_the_upload_can_say():
    body = dated([22_284, 22_285])
    assert codes(upload(body)[1].warnings) == ["day_numbers"]
    assert read(body, day_zero="stata")["date"] == ["2021-01-04", "2021-01-05"]


def test_local_midnights_in_utc_are_doubted_and_a_zone_restores_them():
    body = dated(f"{day}T23:00:00Z" for day in DAYS - np.timedelta64(1, "D"))
    assert codes(upload(body)[1].warnings) == ["utc_dates"]
    assert read(body, time_zone="Europe/Berlin")["date"] == WRITTEN
    assert not upload(dated(f"{day}T21:00:00Z" for day in DAYS))[1].warnings
    with refused("invalid_request", "time_zone"):
        upload(body, time_zone="Europe/Nowhere")


@pytest.mark.parametrize("frequency", ["M", "Q", "Q-MAR", "Y", "Y-JUN", "W", "W-WED", "W-FRI", "D"])
def test_a_period_of_pandas_is_its_last_day(frequency):
    periods = pd.period_range("2020-02-03", periods=3, freq=frequency)
    body = pd.DataFrame({"date": periods, "x": 1.0}).to_parquet()
    assert read(body)["date"] == periods.end_time.strftime("%Y-%m-%d").tolist()


def test_parquet_keeps_a_far_date_and_leaves_out_a_column_of_bytes():
    stream, stamps = io.BytesIO(), np.array(["2020-01-01", "9999-12-31"], "datetime64[us]")
    table = pa.table({"date": stamps, "key": [b"\xc8\0", b"\xff"]})
    pq.write_table(table, stream, use_deprecated_int96_timestamps=True, store_schema=False)
    table, description = upload(stream.getvalue())
    assert lists(table) == {"date": ["2020-01-01", "9999-12-31"]}
    assert codes(description.warnings) == ["columns_left_out"]


@pytest.mark.parametrize(
    ("delimiter", "mark", "digits"), [(",", ".", 2), (";", ",", 3), (",", ".", 0)]
)
def test_a_wide_table_is_stored_as_if_each_column_were_read_alone(
    delimiter, mark, digits, monkeypatch
):
    generator = np.random.default_rng(0)
    cells = np.char.mod(f"%.{digits}f", generator.uniform(-5, 9000, (20, 120))).astype("U12")
    odd = generator.choice(["", "#N/A N/A", "NA", "x", "007", "(5)", "1e-05"], cells.shape)
    cells = np.where(generator.random(cells.shape) < 0.02, odd, np.char.replace(cells, ".", mark))
    rows = [["date", *(f"S{j}" for j in range(120))], *np.column_stack([WRITTEN[:20], cells])]
    body = "\n".join(map(delimiter.join, rows))
    at_once = encode(table_of(body))
    monkeypatch.setattr(blocks, "MANY_COLUMNS", 1000)
    assert at_once == encode(table_of(body))
