import base64
import html
import re

import pytest

from service.models.kinds import KINDS
from service.models.registry import MODELS
from service.reports import render_report
from service.reports.gallery import choose_charts
from tests.support.backtests import structural_backtest
from tests.support.jobs import job_of, result_of
from tests.support.runs import run

MARKUP = '<script>alert("x")</script>'
ESTIMATE = {"value": 0.25, "std_error": 0.01, "lower": 0.23, "upper": 0.27}
ESTIMATE |= {"name": "volatility", "at_bound": False, "identified": True}


def report(kind="structural.calibrate", **parts):
    return render_report(job_of(kind, result_of(**parts)))


def text(page):
    body = page.partition("<body>")[2]
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", body)).split())


def titles(page):
    return re.findall('alt="Chart: ([^"]+)"', page)


def images(page):
    return [base64.b64decode(data).decode() for data in re.findall('base64,([^"]+)"', page)]


def fits(**columns):
    rows = len(columns["group"])
    ends = {"start": ["2007-12-31"] * rows, "end": ["2008-12-31"] * rows}
    plain = {"group": None, **ends, "status": ["succeeded"] * rows, "error": [None] * rows}
    return {"fits": plain | columns}


def batch_charts(model, tables):
    return choose_charts(KINDS[f"{model}.batch"], result_of(tables=tables)).charts


def test_figures_have_words_units_and_intervals():
    summary = {"default_probability": 0.0123, "credit_spread": 0.0045, "debt_value": None}
    summary |= {"default_probability_lower": 0.01, "default_probability_upper": 0.02}
    said = text(report(summary=summary))
    assert "1.23%" in said
    assert "1% to 2%" in said
    assert "Credit spread 45 bp" in said
    assert "Debt value" not in said


def test_a_report_opens_with_its_subject_its_date_what_is_unreliable_and_its_figure():
    # As format 1 stored them, with no severity.
    codes = ("blank_rows", "at_bound", "not_converged")
    warnings = [{"code": code, "message": f"About {code}."} for code in codes]
    summary = {"driftless_default_probability": 3e-9, "as_of": "2008-08-29"}
    result = result_of(summary=summary, warnings=warnings, estimates=[ESTIMATE])
    said = text(render_report(job_of("structural.calibrate", result, subject="LEH, 2008")))
    order = ["LEH, 2008", "As of 2008-08-29", "About not_converged", "<0.0001%", "About at_bound"]
    places = [said.index(words) for words in (*order, "Estimates", "About blank_rows")]
    assert places == sorted(places)


def test_a_portfolio_leads_with_its_value_at_risk():
    summary = {"default_probability": 0.01, "expected_loss": 5.0, "value_at_risk": 40.0}
    page = report("cds-index.evaluate", summary=summary | {"value_at_risk_level": 0.999})
    assert re.findall('class="value">([^<]+)', page) == ["40", "5", "1%"]
    assert "Value at risk at 99.9% 40" in text(page)


def test_a_rate_of_zero_is_no_negligible_probability():
    said = text(report(summary={"rate": 0.0, "default_probability": 0.0}))
    assert "Rate 0%" in said
    assert "<0.0001%" in said


def test_it_says_which_column_took_each_role():
    reading = {"role": "rate", "column": MARKUP, "reason": "So.", "alternatives": ["rf"]}
    reading |= {"unit": "percent", "unit_reason": "The file states it."}
    provenance = result_of()["provenance"] | {"settings": {"readings": [reading]}}
    said = text(report(provenance=provenance))
    assert f"rate {MARKUP} percent So. The unit: the file states it. It could also be rf." in said


def test_a_batch_opens_with_its_riskiest_names_and_largest_moves():
    paths = {"Calm": (1e-9, 2e-9), "Risky": (0.3, 0.31), "Moved": (0.25, 0.02), "Gone": (0.8, 0.9)}
    ends = ["2008-11-28", "2008-12-31"] * 3 + ["2007-01-31", "2007-02-28"]
    groups = [name for name in paths for _ in range(2)]
    values = [value for path in paths.values() for value in path]
    page = report(
        "structural.batch", tables=fits(group=groups, end=ends, default_probability=values)
    )
    watch = page.partition('id="watch-list"')[2].partition("</section>")[0]
    names = re.findall("<td><b>([^<]+)", watch)
    assert names == ["Risky", "Moved", "Calm", "Moved", "Risky", "Calm"]
    assert watch.count("<polyline") == len(names)
    assert "25% ▼ 23 points" in text(page)
    assert "their data ends earlier: Gone (2007-02-28)" in text(page)


def test_a_backtest_opens_with_its_verdict_and_then_its_three_charts():
    result = run("structural.backtest", structural_backtest())
    page = render_report(job_of("structural.backtest", result))
    assert "Too few events to tell the model from market leverage" in text(page)[:400]
    assert titles(page) == ["Forecasts and outcomes", "Cumulative accuracy profile", "Reliability"]


@pytest.mark.parametrize("operation", ["batch", "study", "backtest"])
def test_a_result_with_no_table_has_a_report(operation):
    kind = KINDS[f"structural.{operation}"]
    page = render_report(job_of(kind.name, run(kind.name, kind.contract.example | {"tables": []})))
    assert 'class="value"' in page


def test_a_doubtful_estimate_or_fit_is_flagged():
    blank = ESTIMATE | dict.fromkeys(["std_error", "lower", "upper"])
    estimates = [ESTIMATE, blank | {"at_bound": True}, blank | {"identified": False}]
    fit = {"method": "mle", "log_likelihood": -5195.6727, "aic": None, "bic": None}
    said = text(report(estimates=estimates, fit=fit | {"observations": 9, "converged": False}))
    assert "0.25 0.01 0.23 to 0.27 volatility 0.25 – on a bound" in said
    assert "0.25 – not identified" in said
    assert "Log-likelihood -5,195.67 Did not converge" in said


def test_many_estimates_are_folded_and_none_is_lost():
    page = report(estimates=[ESTIMATE | {"name": f"drift[{i}]"} for i in range(45)] + [ESTIMATE])
    assert page.index("<td>volatility") < page.index("26 more estimates")
    assert re.findall(r"drift\[(\d+)]", page) == [str(i) for i in range(45)]


def test_a_validator_finds_the_scope_the_settings_and_the_provenance():
    settings = {"data": {"where": {"firm": ["JPM"]}, "start": None}, "horizon": 2.0, "payout": 0.0}
    provenance = result_of()["provenance"] | {"settings": settings}
    said = text(report(provenance=provenance, tables={"t": {"date": ["2008-02-01", "2007-01-02"]}}))
    assert "JPM, 2007-01-02 to 2008-02-01" in said
    assert "As of 2008-02-01 firm: JPM Horizon 2 years" in said
    assert "data.where.firm JPM horizon 2 payout 0 Not set data.start" in said
    assert f"Version 0.1.0 Seed 1 Input SHA-256 {'ab' * 32}" in said


def test_a_long_table_shows_its_ends_and_says_so():
    said = text(report(tables={"t": {"x": list(range(5000)), "y": [None] * 5000}}))
    assert "5,000 rows, 2 columns, shown in part" in said
    assert "4 – ⋮ 4,995 –" in said


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"status": "running", "progress": 0.42, "finished_at": None}, "It is 42% done."),
        ({"status": "cancelled"}, "The job was cancelled"),
        ({"status": "failed", "error": {"code": "bad", "detail": MARKUP}}, f"failed {MARKUP} bad"),
    ],
)
def test_a_job_without_a_result_has_a_report(fields, words):
    assert words in text(render_report(job_of("cds-index.study", None, **fields)))


def test_a_users_text_stays_text_and_the_page_loads_nothing():
    tables = fits(group=[MARKUP, "b", "c"], status=["succeeded", "succeeded", "failed"])
    tables["fits"] |= {"error": [None, None, MARKUP], f"x[{MARKUP}]": [1.0, 2.0, None]}
    tables["fits"][f"x[{MARKUP}]_std_error"] = [0.1, 0.1, None]
    page = report(
        "structural.batch",
        tables=tables,
        parameters={MARKUP: [{MARKUP: MARKUP}]},
        estimates=[ESTIMATE | {"name": MARKUP}],
        warnings=[{"code": "a", "message": MARKUP}],
    )
    [image] = images(page)
    assert "<script" not in page + image
    assert "&lt;script&gt;" in image
    assert text(page).count(MARKUP) >= 8
    assert set(re.findall('(?:src|href)="([^:]*)', page)) == {"data"}


def test_a_batch_lists_its_failures_and_draws_none_as_zero():
    tables = fits(
        group=["JPM", "LEH"],
        status=["succeeded", "failed"],
        error=[None, "Too few rows."],
        drift=[0.1, None],
        drift_std_error=[0.01, None],
    )
    page = report("structural.batch", summary={"fits": 2, "failed": 1}, tables=tables)
    assert "Failed 1" in text(page)
    assert "Fits that failed group start end error LEH 2007-12-31 2008-12-31 Too few" in text(page)
    assert "LEH (no value)" in images(page)[0]


def test_a_batch_draws_one_estimate_of_all_names_together():
    columns = {"group": [None] * 2, "end": ["2008-12-31", "2009-12-31"]}
    for name, values in (("drift[A]", [1.0, 2.0]), ("drift[B*]", [3.0, None])):
        columns |= {name: values, f"{name}_std_error": [0.5, None]}
        columns |= {f"{name}_lower": [0.0, None], f"{name}_upper": [values[0] + 1, None]}
    [(chart, table)] = batch_charts("joint-default", fits(**columns))
    assert (chart.title, chart.by) == ("Drift", "group")
    assert table["group"] == ["A", "A", "B*", "B*"]
    assert table["value_upper"] == [2, None, 4, None]


def test_a_batch_keeps_the_interval_that_a_fit_gave():
    columns = {f"default_probability{end}": [0.2] for end in ("", "_lower")}
    tables = fits(group=["A"], default_probability_upper=[0.9], **columns)
    [(_, table)] = batch_charts("structural", tables)
    assert table["value_upper"] == [0.9]


def test_a_study_draws_each_estimate_against_the_truth():
    simulate = MODELS["structural"].simulate.example
    result = run("structural.study", {"simulate": simulate, "replications": 4})
    page = render_report(job_of("structural.study", result))
    assert titles(page) == ["Drift", "Volatility"]
    assert f"True value {simulate['parameters']['volatility']}" in text(page)
    assert "of the 4 fits that gave one" in text(page)
    assert "Simulated data" in text(page)


@pytest.mark.parametrize("verb", ["calibrate", "evaluate", "simulate"])
@pytest.mark.parametrize("name", MODELS)
def test_every_example_has_headlines_and_a_chart(name, verb):
    kind = f"{name}.{verb}"
    page = render_report(job_of(kind, run(kind, getattr(MODELS[name], verb).example)))
    assert 'class="value"' in page
    assert titles(page)


def test_a_tiny_p_value_is_shown_as_negligible():
    assert "<0.0001%" in text(report(summary={"noise_p_value": 6e-16}))
