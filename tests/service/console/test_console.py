import io
import json
import re
import shlex
import subprocess
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

from service.models.kinds import KINDS
from tests.support.browser import PHONE
from tests.support.console import Console
from tests.support.service import Api

EXAMPLES = Path(__file__).parents[3] / "examples"
MARKUP = "<img src=x onerror=alert(1)> O'Neil $HOME"


def request_of(console):
    return json.loads(shlex.split(console.curl())[-1])


def test_a_file_becomes_a_report_once_a_role_is_corrected(console):
    console.choose("structural", "calibrate")
    firm = (EXAMPLES / "structural.csv").read_text()
    console.give_file(f"{MARKUP}.csv", firm.replace("debt", MARKUP))
    expect(console.page.locator(".dataset")).to_contain_text(f"{MARKUP}.csv")
    expect(console.page.locator(".preview")).to_contain_text(MARKUP)
    expect(console.field("data.roles.equity")).to_contain_text("equity (found)")
    console.field("data.roles.debt").select_option(MARKUP)
    console.field("method").select_option(label="kmv")
    assert console.run() == "succeeded"

    expect(console.report.locator("#settings")).to_contain_text(MARKUP)
    chart = console.report.get_by_alt_text("Chart: Assets against debt")
    assert chart.evaluate("image => image.naturalWidth") > 0
    # The frame inherits the console's policy, which must allow the report's style.
    expect(console.report.locator("#headlines")).to_have_css("display", "grid")
    result = json.loads(console.download("Result (JSON)"))["result"]
    assert result["fit"]["method"] == "kmv"
    assert console.download("Table path (CSV)").startswith(b"time,")

    reply = subprocess.run(console.curl(), shell=True, capture_output=True, check=True)
    assert json.loads(reply.stdout)["result"] == result


def test_a_failed_job_says_why_and_its_request_can_be_mended(console):
    console.choose("structural", "calibrate")
    console.give_file("firm.csv", as_csv({"equity": [2**k + k % 2 for k in range(12)]}))
    for name, value in (("debt", "80"), ("rate", "0.03")):
        console.field(name).fill(value)
    clock = console.field("data.periods_per_year")
    console.page.locator("details", has=clock).locator("summary").first.click()
    clock.fill("1000000")
    assert console.run() == "failed"
    expect(console.report.locator(".failed")).to_contain_text("infeasible_parameters")

    console.follow("Change the request")
    expect(clock).to_have_value("1000000")
    clock.fill("1")
    assert console.run() == "succeeded"

    console.follow("Jobs")
    with console.page.expect_response("**/v1/jobs?status=failed*"):
        console.page.get_by_label("Status").select_option("failed")
    expect(console.page.locator("tbody .badge:not(.failed)")).to_have_count(0)
    console.follow(f"{KINDS['structural.calibrate'].model.title}: calibrate")
    assert console.wait_for_report() == "failed"


def test_every_form_gives_back_its_example_unchanged(console):
    without_data = [
        kind
        for kind in KINDS.values()
        if not kind.operation.needs_data and "data" not in kind.contract.example
    ]
    for kind in without_data:
        # Without the waits of a real click, of which there would be dozens.
        for value in (kind.model.name, kind.operation.name):
            console.page.locator(f'[type=radio][value="{value}"]').dispatch_event("click")
        assert request_of(console) == kind.contract.example, kind.name


def test_an_ambiguous_file_is_read_again_with_an_option(console):
    console.drop_file("quotes.csv", "date,spread\n01/02/2020,50\n03/07/2020,51\n02/01/2020,52\n")
    expect(console.alert).to_contain_text("date_order")
    console.take_refusal(422)
    console.field("date_order").select_option(label="day_first")
    console.press("Read it again")
    expect(console.page.locator(".preview")).to_contain_text("2020-07-03")


def test_a_field_that_cannot_be_read_or_is_refused_is_marked(console):
    console.choose("structural", "simulate")
    steps = console.field("steps")
    steps.fill("1,5")
    console.press("Run")
    expect(console.alert).to_contain_text('steps: "1,5" is not a number')
    steps.fill("0")
    console.press("Run")
    expect(console.alert).to_contain_text("invalid_request")
    expect(steps).to_have_attribute("aria-invalid", "true")
    console.take_refusal(422)


@pytest.mark.parametrize(
    ("typed", "sent"),
    [("007", "007"), ("JPM, C", ["JPM", "C"]), ('"Korea, Republic of"', "Korea, Republic of")],
)
def test_a_filter_keeps_names_as_typed(console, typed, sent):
    console.give_file("names.csv", "time,name\n0,a\n1,b\n")
    console.unfold("Rows, dates and clock")
    console.unfold("Where")
    console.page.get_by_role("button", name="Add").first.click()
    console.page.get_by_label("Column", exact=True).fill("name")
    console.page.get_by_label("Value", exact=True).fill(typed)
    assert request_of(console)["data"]["where"] == {"name": sent}


def test_a_running_job_shows_its_progress_and_can_be_cancelled_and_deleted(console, service):
    console.choose("structural", "study")
    console.field("replications").fill("50000")
    console.press("Run")
    expect(console.page.get_by_role("progressbar")).to_have_attribute("value", re.compile("."))
    console.press("Cancel")
    assert console.wait_for_report() == "cancelled"

    job_id = console.page.url.rpartition("/")[2]
    console.page.on("dialog", lambda question: question.accept())
    console.press("Delete")
    console.page.get_by_role("heading", name="Jobs").wait_for()
    assert service.client.get(f"/v1/jobs/{job_id}").status_code == 404


def test_a_key_opens_the_console_its_reports_and_its_downloads(page, service):
    with Api(service.redis_url, api_keys="ann:a-long-secret") as api:
        page.set_viewport_size(PHONE)
        console = Console(page, api.url)
        page.get_by_label("Key", exact=True).fill("a-long-secret")
        console.take_refusal(401)
        console.press("Use this key")
        console.choose("structural", "simulate")
        assert console.run() == "succeeded"
        book = openpyxl.load_workbook(io.BytesIO(console.download("Workbook (xlsx)")))
        assert "latent" in book.sheetnames
        assert "$LATENT_CREDIT_API_KEY" in console.curl()
        assert "secret" not in console.curl()

        console.press("Simulate from this")
        expect(console.field("parameters.job_id")).not_to_be_empty()
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
        assert console.errors == []


def shown_result(console):
    return json.loads(console.download("Result (JSON)"))["result"]


def test_a_fit_is_kept_approved_and_evaluated_with_its_own_data_and_terms(console, service):
    console.choose("structural", "calibrate")
    rows = (EXAMPLES / "structural.csv").read_text().splitlines()
    console.give_file("firm.csv", "\n".join(row.rsplit(",", 2)[0] for row in rows))
    console.unfold("Rows, dates and clock")
    for name, value in {
        "data.end": "1.5",
        "rate": "0.02",
        "maturity": "5",
        "label": MARKUP,
    }.items():
        console.field(name).fill(value)
    assert console.run() == "succeeded"
    figure = shown_result(console)["summary"]["default_probability"]

    def evaluated():
        console.page.get_by_role("button", name="Evaluate from this").first.click()
        expect(console.page.locator(".dataset")).to_contain_text("The calibration's data")
        assert console.run() == "succeeded"
        return shown_result(console)["summary"]["default_probability"]

    assert evaluated() == pytest.approx(figure, rel=1e-9)
    console.follow("Jobs")
    console.page.get_by_label("Label").fill(MARKUP)
    console.page.get_by_label("Label").press("Enter")
    expect(console.page.locator("tbody tr")).to_have_count(1)
    expect(console.page.locator("tbody")).to_contain_text("firm.csv")
    console.follow(f"{KINDS['structural.calibrate'].model.title}: calibrate")
    console.page.get_by_label("Name of the calibration").fill("console")
    console.press("Keep as a calibration")
    console.page.get_by_label("Approved by").fill(MARKUP)
    console.page.get_by_role("button", name="Approve").first.click()
    expect(console.page.locator(".calibration").first).to_contain_text(MARKUP)
    kept = service.client.get("/v1/calibrations/console", params={"alias": "approved"}).json()
    assert kept["aliases"]["approved"]["by"] == MARKUP
    assert evaluated() == pytest.approx(figure, rel=1e-9)


def test_a_backtest_takes_its_outcomes_from_a_second_file(console):
    example = KINDS["structural.backtest"].contract.example
    console.choose("structural", "backtest")
    columns = example["calibrate"]["data"]["columns"]
    times = [row / 12 for row in range(len(columns["equity"]))]
    console.give_file("firm.csv", as_csv({"time": times} | columns))
    console.unfold("Outcomes")
    outcomes = as_csv(example["outcomes"]["columns"]).encode()
    console.field("outcomes.dataset_id").set_input_files(
        {"name": "failures.csv", "mimeType": "text/csv", "buffer": outcomes}
    )
    expect(console.page.get_by_text(re.compile(r"rows?: name"))).to_be_visible()
    for name in ("debt", "rate"):
        console.field(f"calibrate.{name}").fill(str(example["calibrate"][name]))
    console.field("horizon").fill(str(example["horizon"]))
    console.field("window.months").fill(str(example["window"]["months"]))
    assert console.run() == "succeeded"
    assert shown_result(console)["tables"]["forecasts"]["defaults"][:3] == [0, 0, 1]


def as_csv(columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "\n".join(",".join("" if cell is None else str(cell) for cell in row) for row in rows)


def test_it_says_why_a_column_took_its_role_and_lets_the_role_be_unset(console):
    console.choose("structural", "calibrate")
    console.give_file(
        "firm.csv", "date,Market Cap,debt,rate (%)\n2020-01-02,20,80,2\n2020-01-03,21,80,2"
    )
    expect(console.field("data.units.rate")).to_contain_text("percent (found)")
    expect(console.page.locator(".field:has(#role-rate) .reading")).to_contain_text("percent")
    console.field("data.roles.rate").select_option(label="Use no column")
    assert request_of(console)["data"]["roles"] == {"rate": None}
