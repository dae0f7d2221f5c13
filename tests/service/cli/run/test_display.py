import pytest

from service.cli.run.display import readable
from service.models.kinds import KINDS
from tests.support.jobs import job_of, result_of


@pytest.fixture(autouse=True)
def narrow_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")


def text_of(**parts):
    return readable(KINDS["structural.study"], job_of("structural.study", result_of(**parts)))


def estimate(name, **fields):
    known = {"value": 0.5, "std_error": None, "lower": None, "upper": None}
    return {"name": name, **known, "at_bound": False, "identified": True} | fields


def test_a_users_text_is_neither_markup_nor_a_terminal_command(monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    name = "[bold]A[/bold] :smile: \x1b[2J"
    text = text_of(
        estimates=[estimate(name)],
        tables={"firms": {name: [name]}},
        warnings=[{"code": "odd", "message": name}],
    )
    assert text.count("[bold]A[/bold] :smile: \ufffd[2J") == 4
    assert "\x1b" not in text


def test_what_cannot_be_trusted_is_said():
    fit = {"method": "em", "observations": 9, "converged": False}
    text = text_of(
        fit=fit | dict.fromkeys(["log_likelihood", "aic", "bic"]),
        estimates=[estimate("low", at_bound=True), estimate("vague", identified=False)],
        warnings=[{"code": "short_sample", "message": "Few rows."}],
    )
    assert text.startswith("Warning: Few rows. (short_sample)\n")
    assert "NOT CONVERGED" in text
    lines = {line.split()[0]: line for line in text.splitlines() if line}
    assert lines["low"].endswith("on a bound")
    assert lines["vague"].endswith("not identified")


def test_a_figure_has_its_declared_title_and_unit():
    text = text_of(summary={"lowest_coverage": 0.945, "failed": None})
    assert "Lowest coverage  94.5%" in text
    assert "Failed" not in text


def test_a_wide_table_continues_below_with_every_number_whole():
    table = {"name": ["first"]} | {f"a_long_header_{n}": [n + 0.125] for n in range(1, 9)}
    text = text_of(tables={"wide": table})
    assert max(map(len, text.splitlines())) <= 60
    assert all(f"{n}.125" in text for n in range(1, 9))
    assert text.count("first") == 3


def test_a_long_table_is_only_named():
    text = text_of(tables={"path": {"value": [0.125] * 1000}})
    assert "path (rows: 1,000)" in text
    assert "0.125" not in text
