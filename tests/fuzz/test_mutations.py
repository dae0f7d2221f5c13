"""A request drawn from the schema is mostly refused. A changed example reaches an engine."""

import copy
import json
import os
from functools import cache

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from jsonschema_rs import Draft202012Validator

from service.models.kinds import KINDS
from tests.support.calls import WAIT
from tests.support.commands import ROOT

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "60"))
NUMBERS = [0, 1, -1, 2, 3, 0.5, 0.999999, 50, 1e-300, 1e-12, 1e-4, 1e4, 1e9, 1e150, 1e308, -1e308]
OTHERS = [None, True, "", "NA", "0001-01-01", "9999-12-31", [], {}, [[]], 10**30]

pytestmark = pytest.mark.slow


@cache
def components():
    return json.loads((ROOT / "openapi" / "openapi.json").read_bytes())["components"]


@cache
def validator(schema):
    return Draft202012Validator(
        {"$ref": f"#/components/schemas/{schema}", "components": components()}
    )


def choices(schema):
    """Values worth trying for a field of this schema."""
    found = schema.get("enum", [])
    found = found + {"boolean": [True, False], "number": NUMBERS}.get(schema.get("type"), [])
    if schema.get("type") == "integer":
        found += [1, 2, 3, 5, 100, schema.get("minimum", 0), schema.get("maximum", 10**6)]
    if schema.get("type") == "array":
        found += [[value] for value in choices(schema.get("items", {}))]
    return found + [value for option in schema.get("anyOf", ()) for value in choices(option)]


def places(value):
    """Each container in a body, with each of its keys."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 3)):
            yield value, key
            yield from places(value[key])


@st.composite
def changed(draw, kind):
    body = copy.deepcopy(kind.contract.example)
    if kind.operation.name == "evaluate" and draw(st.booleans()):
        body["data"] = copy.deepcopy(kind.model.calibrate.example["data"])
    fields = components()["schemas"][kind.contract.request.__name__]["properties"]
    options = {name: values for name, schema in fields.items() if (values := choices(schema))}
    for _ in range(draw(st.integers(1, 3))):
        holder, key = draw(st.sampled_from(list(places(body))))
        old = holder[key]
        match draw(st.sampled_from(["option", "option", "value", "value", "shape"])):
            case "option":
                name = draw(st.sampled_from(sorted(options)))
                body[name] = copy.deepcopy(draw(st.sampled_from(options[name])))
            case "value" if isinstance(old, list) and old and isinstance(old[0], int | float):
                factor = draw(st.sampled_from([0, -1, 1e-200, 1e-8, 1e8, 1e200]))
                holder[key] = [factor * x if isinstance(x, int | float) else x for x in old]
            case "value":
                holder[key] = draw(st.sampled_from(NUMBERS))
            case _:
                lists = [old[:1], old[::-1], old[:1] * len(old)] if isinstance(old, list) else []
                holder[key] = copy.deepcopy(draw(st.sampled_from(lists + OTHERS)))
    return body


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )


def assert_answered_within_the_contract(reply, schema):
    assert reply.status_code < 500, reply.text
    answer = reply.json()
    validator(schema if reply.is_success else "Problem").validate(answer)
    assert (answer.get("error") or {}).get("status", 0) < 500, answer


@pytest.mark.timeout(1500)
@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_a_changed_example_is_refused_or_runs_without_a_fault(bounded, kind):
    @seeded(EXAMPLES // 4 if kind.operation.plan else EXAMPLES)
    @given(changed(kind))
    def check(body):
        before = len(bounded.log)
        reply = bounded.client.post(kind.path, content=json.dumps(body), headers=WAIT)
        assert "unexpectedly" not in (log := bounded.log[before:]), log.replace("\\n", "\n")
        assert_answered_within_the_contract(reply, kind.job_schema)
        if reply.status_code == 200 and len(body) % 3 == 0:
            assert bounded.client.get(f"{reply.headers['location']}/report").is_success

    check()


def test_any_bytes_are_read_or_refused(bounded):
    cell = st.sampled_from(["date", "1", "2,5", "NA", "", '"', "1/2/03", "é", "\0", "(1)", "5%"])
    text = st.lists(cell | st.sampled_from(",;\t\n\r"), max_size=40).map("".join).map(str.encode)

    @seeded(5 * EXAMPLES)
    @given(text | st.binary(max_size=60))
    def check(content):
        reply = bounded.client.post("/v1/datasets", content=content)
        assert_answered_within_the_contract(reply, "Dataset")

    check()
