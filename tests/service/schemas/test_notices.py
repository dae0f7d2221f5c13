import ast
from collections import Counter

import pytest

from service.models.registry import MODELS
from service.schemas.notices import declared
from tests.support.commands import ROOT
from tests.support.runs import run

CODES = Counter(code for codes in declared().values() for code in codes)
NODES = [
    node
    for package in ("service", "workers")
    for path in (ROOT / package).rglob("*.py")
    for node in ast.walk(ast.parse(path.read_text()))
]


def given_codes():
    """What stands as the code in `Notice(code=...)` and in `....warn(...)`."""
    for call in (node for node in NODES if isinstance(node, ast.Call)):
        if getattr(call.func, "id", "") == "Notice":
            yield from (word.value for word in call.keywords if word.arg == "code")
        elif getattr(call.func, "attr", "") == "warn":
            yield call.args[0]


def test_each_code_that_is_given_is_declared_once_with_a_known_severity():
    given = {node.value for node in given_codes() if isinstance(node, ast.Constant)}
    assert {code: CODES[code] for code in given | set(CODES) if CODES[code] != 1} == {}
    severities = {code.severity for codes in declared().values() for code in codes.values()}
    assert severities == {"note", "caution", "unreliable"}


def test_each_declared_code_is_in_the_source():
    texts = {node.value for node in NODES if isinstance(node, ast.Constant)}
    assert set(CODES) - texts == set()


@pytest.mark.parametrize("model", MODELS)
def test_a_clean_example_draws_nothing_but_notes(model):
    result = run(f"{model}.calibrate", {}, ROOT / "examples" / f"{model}.csv")
    assert [warning for warning in result["warnings"] if warning["severity"] != "note"] == []
