import datetime as dt
import io

import pyarrow.parquet

from service.reports.parquet import table_parquet
from tests.support.calls import QUICK, WAIT, post, refusal
from tests.support.jobs import job_of, result_of


def read(content):
    return pyarrow.parquet.read_table(io.BytesIO(content)).to_pydict()


def test_each_column_keeps_its_type_and_text_stays_as_it_is():
    table = {
        "date": ["2020-01-31", None],
        "group": ["2020-01-31", "=1+1"],
        "value": [1, 0.1 + 0.2],
        "count": [2**60 + 1, None],
        "converged": [True, None],
        "blank": [None, None],
        "mixed": [1.5, "a"],
    }
    job = job_of("structural.batch", result_of(tables={"fits": table}))
    expected = table | {"date": [dt.date(2020, 1, 31), None], "mixed": ["1.5", "a"]}
    assert read(table_parquet(job, "fits")) == expected


def test_a_jobs_table_is_served_with_every_digit(service):
    job = post(service.client, QUICK, WAIT).json()
    tables = f"/v1/jobs/{job['id']}/tables"
    content = service.client.get(f"{tables}/term_structure.parquet").content
    assert read(content) == job["result"]["tables"]["term_structure"]
    assert refusal(service.client.get(f"{tables}/other.parquet")) == (404, "not_found")
