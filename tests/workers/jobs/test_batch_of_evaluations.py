import pytest

from service.models.registry import MODELS
from tests.support.backtests import book, calibration
from tests.support.results import codes, refusal, rows_of
from tests.support.runs import run

COLUMNS = book(A=300, B=300, C=260, D=300)
TERMS = {"barrier_ratio": 0.5}
APPROVED = "2020-12-30"


def approved(**fields):
    calibrate = calibration(COLUMNS, end=APPROVED, where={"firm": ["A", "B", "C"]}) | TERMS
    body = {"calibrate": calibrate, "group_by": "firm", "window": {"months": 6, "ends": "last"}}
    return run("structural.batch", body | fields)


def evaluated(batch, columns=COLUMNS, **fields):
    evaluate = calibration(columns) | {"parameters": {"job_id": "a batch"}} | fields
    return run("structural.batch", {"evaluate": evaluate, "group_by": "firm"}, calibration=batch)


def latest(result):
    return {row["group"]: row for row in rows_of(result["tables"]["latest"])}


def test_each_group_is_evaluated_at_its_own_fit_though_the_batch_kept_no_table():
    rows, fits = latest(evaluated(approved(tables=[]))), latest(approved())
    for firm in "AB":
        data = {"where": {"firm": firm}, "start": fits[firm]["start"]}
        fit = run("structural.calibrate", calibration(COLUMNS, end=APPROVED, **data) | TERMS)
        body = calibration(COLUMNS, **data) | {"parameters": {}}
        single = run("structural.evaluate", body, calibration=fit)["summary"]
        assert rows[firm].items() >= {k: v for k, v in single.items() if v is not None}.items()
        assert rows[firm]["driftless_default_probability_upper"] is not None
        before = fit["summary"]["driftless_default_probability"]
        assert rows[firm]["change"] == single["driftless_default_probability"] - before


def test_a_firm_with_no_fit_or_no_new_data_is_a_row_that_says_so():
    without_b = {name: cells[:300] + cells[600:] for name, cells in COLUMNS.items()}
    rows = latest(evaluated(approved(), without_b))
    assert {firm: row["error_code"] for firm, row in rows.items()} == {
        "A": None,
        "B": "no_new_data",
        "C": None,
        "D": "no_fit",
    }
    assert "no_new_data" in rows["C"]["warnings"]
    assert "no_new_data" not in (rows["A"]["warnings"] or "")


def test_no_change_is_given_between_figures_on_different_terms():
    assert latest(evaluated(approved(), barrier_ratio=0.9))["A"]["change"] is None


def test_given_parameters_serve_every_group():
    evaluate = calibration(COLUMNS) | {"parameters": {"drift": 0, "volatility": 0.07}}
    found = run("structural.batch", {"evaluate": evaluate, "group_by": "firm"})
    assert (found["summary"]["fits"], found["summary"]["failed"]) == (4, 0)


@pytest.mark.parametrize("model", MODELS)
def test_every_model_gives_its_fits_own_figures_on_its_fits_own_data(model):
    example = MODELS[model].calibrate.example
    columns = example["data"]["columns"]
    labels = {"book": ["all"] * len(next(iter(columns.values())))}
    calibrate = example | {"data": example["data"] | {"columns": columns | labels}}
    batch = run(f"{model}.batch", {"calibrate": calibrate, "group_by": "book", "tables": []})
    fields = MODELS[model].evaluate.request.model_fields
    evaluate = {name: value for name, value in calibrate.items() if name in fields}
    evaluate["parameters"] = {}
    body = {"evaluate": evaluate, "group_by": "book"}
    row = latest(run(f"{model}.batch", body, calibration=batch))["all"]
    single = run(f"{model}.evaluate", evaluate, calibration=run(f"{model}.calibrate", calibrate))
    assert row.items() >= {k: v for k, v in single["summary"].items() if v is not None}.items()
    assert set(row["warnings"].split()) == {*codes(single), "no_new_data"}


def as_in_format_1(batch):
    kept = {name: part for name, part in batch.items() if name not in ("last_fits", "covariance")}
    return kept | {"tables": {"fits": batch["tables"]["fits"]}}


def test_a_batch_of_format_1_serves_through_its_table_and_gives_no_bands():
    old, new = (latest(evaluated(form(approved())))["A"] for form in (as_in_format_1, dict))
    assert old["driftless_default_probability"] == new["driftless_default_probability"]
    assert old.get("driftless_default_probability_upper") is None
    assert "no_covariance" in old["warnings"]


def test_a_batch_of_format_1_whose_table_lacks_the_parameters_is_refused():
    example = MODELS["counting-process"].calibrate.example
    body = {"calibrate": example, "window": {"months": 120, "ends": "last"}}
    old = as_in_format_1(run("counting-process.batch", body))
    body = {"evaluate": example | {"parameters": {}}, "window": body["window"]}
    problem = refusal(run, "counting-process.batch", body, calibration=old)
    assert (problem.status, problem.code) == (409, "no_result")
    assert "format 1" in problem.detail


def test_a_batch_of_evaluations_cannot_be_named_as_parameters():
    assert refusal(evaluated, evaluated(approved())).code == "no_result"
