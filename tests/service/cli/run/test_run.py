"""`latent-credit run` against a real service. It runs in this process where no signal is sent."""

import csv
import io
import json
import re
import socket
import sys
from types import SimpleNamespace

import openpyxl
import pytest

from service.cli import commands
from service.models.kinds import KINDS
from tests.support.commands import EXAMPLE

CALIBRATE = "structural", "calibrate"
SIMULATION = KINDS["structural.simulate"].contract.example


@pytest.fixture
def run(keyed, monkeypatch, capsys, tmp_path):
    monkeypatch.setenv("LATENT_CREDIT_URL", keyed.url)
    monkeypatch.setenv("LATENT_CREDIT_API_KEY", keyed.key)
    monkeypatch.setattr(commands, "_interrupt_on_signals", lambda: None)
    monkeypatch.chdir(tmp_path)

    def call(*arguments, stdin=""):
        monkeypatch.setattr(sys, "argv", ["latent-credit", "run", *map(str, arguments)])
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        with pytest.raises(SystemExit) as ended:
            commands.main()
        out, err = capsys.readouterr()
        return SimpleNamespace(status=ended.value.code or 0, out=out, err=err)

    return call


def result_of(finished):
    assert finished.status == 0, finished.err
    return json.loads(finished.out)["result"]


def example_rows():
    return list(csv.DictReader(EXAMPLE.read_text().splitlines()))


def write_rows(path, rows, *headers):
    lines = [",".join(headers), *(",".join(row[header] for header in headers) for row in rows)]
    path.write_text("\n".join(lines))
    return path


def test_it_prints_the_volatility_of_jpmorgan(run, shared):
    file = shared / "data/equity/jpm_2007_2008.csv"
    finished = run(*CALIBRATE, file, "--set", "data.start=2007-01-01")
    assert (finished.status, finished.err) == (0, "")
    assert re.search(r"^volatility +0\.0516\d* ", finished.out, re.M)


def test_json_is_the_job_as_the_api_gives_it(run, keyed):
    finished = run(*CALIBRATE, EXAMPLE, "--json")
    job = json.loads(finished.out)
    assert job["status"] == "succeeded"
    assert finished.out == keyed.client.get(f"/v1/jobs/{job['id']}").text + "\n"


def test_it_saves_the_report_the_workbook_and_tables(run, tmp_path):
    saving = "--report", "r.html", "--workbook", "w.xlsx", "--table", "path=a=b.csv"
    result = result_of(run(*CALIBRATE, EXAMPLE, "--json", *saving))
    assert "<figure" in (tmp_path / "r.html").read_text()
    assert "path" in openpyxl.load_workbook(tmp_path / "w.xlsx", read_only=True).sheetnames
    rows = csv.DictReader((tmp_path / "a=b.csv").read_text().splitlines())
    assert [float(row["asset_value"]) for row in rows] == result["tables"]["path"]["asset_value"]


def test_a_file_that_is_not_saved_costs_neither_the_result_nor_the_others(run, tmp_path):
    finished = run(*CALIBRATE, EXAMPLE, "--table", "pth=x.csv", "--table", "path=y.csv")
    assert finished.status == 1
    assert re.fullmatch(r"Error: x.csv was not saved\. .*'pth'.*path.*\n", finished.err)
    assert "volatility" in finished.out
    assert [path.name for path in tmp_path.iterdir()] == ["y.csv"]


def test_set_applies_on_top_of_a_request_from_stdin(run):
    arguments = "structural", "simulate", "--request", "-", "--set", "steps=7", "--json"
    result = result_of(run(*arguments, stdin=json.dumps(SIMULATION)))
    assert len(result["tables"]["data"]["equity"]) == 8
    assert result["provenance"]["seed"] == SIMULATION["seed"]


def test_a_study_shows_its_recovery_table(run):
    request = json.dumps({"simulate": SIMULATION, "replications": 4})
    finished = run("structural", "study", "--request", "-", stdin=request)
    assert re.search(r"^Table recovery\nname +true +mean .*coverage", finished.out, re.M)


def test_a_batch_takes_the_file_and_keeps_ids_and_headers_as_typed(run, tmp_path):
    rows = [row | {"Firm.Id": name} for name in ("007", "7", "1E2") for row in example_rows()[:60]]
    file = write_rows(tmp_path / "book.csv", rows, "Firm.Id", "time", "equity", "debt", "rate")
    batch = "structural", "batch", file, "--json", "--set", "group_by=Firm.Id"
    assert sorted(result_of(run(*batch))["tables"]["fits"]["group"]) == ["007", "1E2", "7"]
    for name in ("007", "1E2"):
        result = result_of(run(*batch, "--set", f"calibrate.data.where.Firm.Id={name}"))
        assert result["tables"]["fits"]["group"] == [name]


def test_a_joined_file_gives_what_one_file_gives(run, tmp_path):
    rows = [row | {"when": row["time"]} for row in example_rows()]
    equity = write_rows(tmp_path / "equity.csv", rows, "time", "equity")
    debt = write_rows(tmp_path / "debt.csv", rows, "when", "debt", "rate")
    joined = run(*CALIBRATE, equity, "--join", debt, "--set", "data.join.0.on.time=when", "--json")
    whole = run(*CALIBRATE, EXAMPLE, "--json")
    assert result_of(joined)["parameters"] == result_of(whole)["parameters"]


def test_read_options_reach_the_upload(run, tmp_path):
    book = openpyxl.Workbook()
    rows = example_rows()
    for title, part in (("Short", rows[:40]), ("Long", rows[:80])):
        sheet = book.create_sheet(title)
        for cells in (list(rows[0]), *(list(map(float, row.values())) for row in part)):
            sheet.append(cells)
    book.save(tmp_path / "book.xlsx")
    result = result_of(run(*CALIBRATE, "book.xlsx", "--read", "sheet=Long", "--json"))
    assert len(result["tables"]["path"]["time"]) == 80


def test_the_uploads_warnings_are_shown_but_never_among_the_json(run, keyed):
    header, *rows = EXAMPLE.read_text().splitlines()
    content = "\n".join([f"{header},note,note", *(f"{row},a,b" for row in rows)])
    notices = keyed.client.post("/v1/datasets", content=content).json()["warnings"]
    line = f"Warning: stdin: {notices[0]['message']}"
    assert run(*CALIBRATE, "-", stdin=content).out.startswith(line)
    as_json = run(*CALIBRATE, "-", "--json", stdin=content)
    assert as_json.err.startswith(line)
    assert result_of(as_json)


def test_a_failed_job_gives_its_reason_and_its_json(run):
    arguments = "structural", "simulate", "--request", "-", "--set", "steps=20000", "--json"
    finished = run(*arguments, stdin=json.dumps(SIMULATION))
    job = json.loads(finished.out)
    assert (finished.status, job["status"]) == (1, "failed")
    assert finished.err == f"Error: Job {job['id']} failed. {job['error']['detail']}\n"


@pytest.mark.parametrize(
    ("arguments", "stdin", "message"),
    [
        (["merton", "calibrate"], "", "No model is named 'merton'. Choose from: .*structural"),
        (["structural", "fit"], "", "No operation is named 'fit'. Choose from: calibrate"),
        ([*CALIBRATE], "", "`calibrate` needs data"),
        ([*CALIBRATE, EXAMPLE, "--read", "sheet=\udcff"], "", "it is not UTF-8"),
        ([*CALIBRATE, "absent.csv"], "", "Cannot read absent.csv: No such file"),
        ([*CALIBRATE, "-"], "", "stdin was not uploaded"),
        ([*CALIBRATE, "-", "--request", "-"], "", "Only one file can come from stdin"),
        ([*CALIBRATE, "--request", "-"], "{", "is not valid JSON"),
        ([*CALIBRATE, "--request", "-"], "[]", "must hold one JSON object"),
        ([*CALIBRATE, "--request", "-"], '{"seed": 1, "seed": 2}', "'seed' is given twice"),
        ([*CALIBRATE, "--read", "sheet=1"], "", "no FILE is given"),
        ([*CALIBRATE, EXAMPLE, "--read", "shet=1"], "", "was not uploaded. shet"),
        ([*CALIBRATE, EXAMPLE, "--set", "metod=kmv"], "", "metod"),
        ([*CALIBRATE, EXAMPLE, "--set", "data.dataset_id=1"], "", "Keep one"),
        ([*CALIBRATE, EXAMPLE, "--report", "absent/r.html"], "", "there is no folder absent"),
        ([*CALIBRATE, "x.csv", "--table", "path=./x.csv"], "", "would be overwritten"),
        ([*CALIBRATE, EXAMPLE, "--table", "path"], "", "write it as NAME=FILE.csv"),
        ([*CALIBRATE, EXAMPLE, "--url", "127.0.0.1"], "", "Write the service's URL as http"),
        (["structural", "simulate", EXAMPLE], "", "`simulate` takes no data file"),
    ],
)
def test_a_mistake_gets_one_line(arguments, stdin, message, run):
    finished = run(*arguments, "--json", stdin=stdin)
    assert (finished.status, finished.out) == (1, "")
    assert re.fullmatch(f"Error: .*{message}.*\n", finished.err)


def test_an_unknown_option_gets_one_line(run):
    finished = run(*CALIBRATE, "--jsn")
    assert finished.status == 2
    assert re.fullmatch(r"Error: .*--jsn.*\n", finished.err)


@pytest.mark.parametrize("key", ["", "hunter2", "hunter2\nhunter3"])
def test_a_wrong_key_is_named_but_not_shown(key, run, monkeypatch):
    monkeypatch.setenv("LATENT_CREDIT_API_KEY", key)
    finished = run(*CALIBRATE, EXAMPLE)
    assert finished.status == 1
    assert "LATENT_CREDIT_API_KEY" in finished.err
    assert "hunter2" not in finished.err


def test_a_service_that_is_not_there_gets_one_line(run):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{closed.getsockname()[1]}"
        finished = run(*CALIBRATE, EXAMPLE, "--url", url)
    assert finished.status == 1
    assert re.fullmatch(f"Error: .*Cannot reach {url}: .*\n", finished.err)


def test_fail_on_gives_a_status_of_its_own_once_the_files_are_saved(run, tmp_path):
    parameters = KINDS["cds-index.evaluate"].contract.example["parameters"] | {"initial": None}
    doubtful = "cds-index", "evaluate", "--set", f"parameters={json.dumps(parameters)}"
    finished = run(*doubtful, "--fail-on", "caution", "--report", "saved.html")
    assert (finished.status, (tmp_path / "saved.html").exists()) == (3, True)
    assert "through_the_cycle" in finished.err
    assert run(*doubtful, "--fail-on", "unreliable").status == 0
    assert run(*CALIBRATE, EXAMPLE, "--fail-on", "caution").status == 0
