"""The commands of docs/nightly.md, through a simulated month."""

import csv
import json
import re

import pytest

from tests.support.commands import ROOT
from tests.support.manual import run_block
from tests.support.service import Service, free_port

pytestmark = [pytest.mark.slow, pytest.mark.timeout(900)]

PAGE = (ROOT / "docs" / "nightly.md").read_text()
UPLOAD, CALIBRATE, APPROVE, NIGHT, TRACE = re.findall(r"^```bash\n(.*?)^```$", PAGE, re.M | re.S)
HEAD, *ROWS = (ROOT / "examples" / "firms.csv").read_text().splitlines()
DECEMBER = sorted({row[:10] for row in ROWS if row.startswith("2025-12")})


def test_a_month_with_a_restart_and_a_restated_row_can_be_traced(tmp_path):
    def run(block, **variables):
        finished = run_block(block, service.url, tmp_path, **variables)
        assert finished.returncode == 0, finished.stderr
        return finished

    def write(name, rows):
        (tmp_path / name).write_text("\n".join([HEAD, *rows]))

    def calibrate_and_approve():
        run(APPROVE, VERSION=re.search(r"version (\d+)", run(CALIBRATE).stderr)[1])

    original = next(row for row in ROWS if row.startswith("2025-12-02,Birch"))
    restated = original.replace(
        original.split(",")[2], f"{1.01 * float(original.split(',')[2]):.2f}"
    )
    nights = {}
    with Service(port=free_port()) as service:
        write("history.csv", [row for row in ROWS if row < DECEMBER[0]])
        run(UPLOAD)
        calibrate_and_approve()
        for number, day in enumerate(DECEMBER):
            write(
                "today.csv",
                [row for row in ROWS if row.startswith(day)] + [restated] * (number == 9),
            )
            if number == 12:
                service.stop()
                service.start()
            run(NIGHT)
            nights[day] = (
                service.client.get("/v1/jobs").json()["jobs"][0],
                (tmp_path / "latest.csv").read_text(),
            )
            latest = list(csv.DictReader(nights[day][1].splitlines()))
            assert [(row["status"], row["end"]) for row in latest] == [("succeeded", day)] * 4
        calibrate_and_approve()
        for dataset in service.client.get("/v1/datasets").json()["datasets"]:
            service.client.delete(f"/v1/datasets/{dataset['id']}")

        for day, row in ((DECEMBER[4], original), (DECEMBER[-1], restated)):
            job, table = nights[day]
            run(TRACE, NIGHT=job["created_at"])
            assert (tmp_path / "again.csv").read_text() == table
            assert row.rsplit(",", 2)[0] in (tmp_path / "data.csv").read_text()
            request = json.loads((tmp_path / "request.json").read_text())
            assert request["evaluate"]["parameters"] == {"calibration": "book", "version": 1}
            again = service.client.get("/v1/jobs").json()["jobs"][0]
            first, second = (
                service.client.get(f"/v1/jobs/{one['id']}").json() for one in (job, again)
            )
            assert first["result"] == second["result"]
