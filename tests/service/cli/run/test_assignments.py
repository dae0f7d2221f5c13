from typing import Literal

import pytest

from service.cli.errors import CommandError
from service.cli.run.assignments import assign
from service.models.shared.positions import LossOptions
from service.schemas.common import Schema
from service.schemas.requests import CalibrateRequest, Given


class Parameters(Schema):
    switching: list[list[float]]


class Request(CalibrateRequest, LossOptions):
    parameters: Given[Parameters]
    group_by: str | None = None
    maturities: dict[str, float] = {}
    initial: Literal["estimated"] | float = 0
    smooth: bool = False


SCHEMA = Request.model_json_schema()


def body_of(*assignments, start=None):
    body = start or {}
    for assignment in assignments:
        assign(body, assignment, SCHEMA)
    return body


@pytest.mark.parametrize(
    ("assignment", "body"),
    [
        ("data.periods_per_year=252", {"data": {"periods_per_year": 252}}),
        ("data.start=2007-01-01", {"data": {"start": "2007-01-01"}}),
        ("data.start=1.50", {"data": {"start": 1.5}}),
        ("levels=[0.9, 0.99]", {"levels": [0.9, 0.99]}),
        ("smooth=true", {"smooth": True}),
        ("initial=1e-3", {"initial": 0.001}),
        ("initial=estimated", {"initial": "estimated"}),
        ("group_by=null", {"group_by": None}),
        ("group_by=a=b", {"group_by": "a=b"}),
        ('group_by="[book]"', {"group_by": "[book]"}),
        ("unknown.field=1", {"unknown": {"field": 1}}),
    ],
)
def test_a_value_is_json_or_else_text(assignment, body):
    assert body_of(assignment) == body


@pytest.mark.parametrize("text", ["007", "12345E10", "1.10", "1" * 20, "NaN", "true", "null", ""])
def test_an_id_that_json_would_change_stays_text(text):
    assert body_of(f"data.where.id={text}") == {"data": {"where": {"id": text}}}


def test_digits_stay_text_where_no_number_is_taken():
    body = body_of("group_by=2008", "data.roles.equity=2008", "parameters.job_id=123e4")
    assert body == {
        "group_by": "2008",
        "data": {"roles": {"equity": "2008"}},
        "parameters": {"job_id": "123e4"},
    }


def test_a_header_keeps_its_dots():
    body = body_of("data.where.Firm.Name=J.P.M.", "maturities.0.5Y=0.5", "data.join.0.on.a.b=c")
    assert body == {
        "data": {"where": {"Firm.Name": "J.P.M."}, "join": [{"on": {"a.b": "c"}}]},
        "maturities": {"0.5Y": 0.5},
    }


def test_a_number_in_a_key_picks_or_adds_an_item():
    start = {"parameters": {"switching": [[-1, 1], [2, -2]]}}
    body = body_of("parameters.switching.1.0=3", "portfolio.0.name=1234", start=start)
    assert body == {
        "parameters": {"switching": [[-1, 1], [3, -2]]},
        "portfolio": [{"name": "1234"}],
    }


@pytest.mark.parametrize(
    ("assignments", "message"),
    [
        (["seed"], "write it as KEY=VALUE"),
        (["=1"], "write it as KEY=VALUE"),
        (["data.where.firm=[JPM,C]"], "--set data.where.firm: the value is not JSON"),
        (["seed=1", "seed.low=2"], "--set seed.low: .* already set to 1"),
        (["portfolio.3.name=A"], "a place in a list, from 0 to 0"),
    ],
)
def test_what_cannot_be_read_is_refused(assignments, message):
    with pytest.raises(CommandError, match=message):
        body_of(*assignments)
