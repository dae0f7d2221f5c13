from typing import Annotated

from service.schemas.common import Schema
from service.schemas.releases import Released, changed_defaults, drop_later_options, left_out


class Window(Schema):
    """Stands for a released schema in a later release."""

    months: int
    step_months: int = 3
    method: Annotated[str, Released("old")] = "new"
    extra: int | None = None


class Outer(Schema):
    window: Window


BODY = {"window": {"months": 12}}


def test_a_stored_body_states_only_the_defaults_that_have_changed_since():
    applied = left_out(BODY, Outer(**BODY))
    assert list(changed_defaults(BODY, Outer(**BODY), applied)) == []
    applied["window"]["step_months"] = 1
    assert list(changed_defaults(BODY, Outer(**BODY), applied)) == [(("window", "step_months"), 1)]


def test_a_body_stored_without_its_defaults_takes_the_released_behaviour():
    assert list(changed_defaults(BODY, Outer(**BODY), {})) == [(("window", "method"), "old")]


def test_a_later_option_is_digested_only_where_it_changes_something():
    for options, added in (({"method": "old"}, {}), ({"extra": 1}, {"method": "new", "extra": 1})):
        window = Window(months=12, **options)
        dump = window.model_dump()
        drop_later_options(dump, window)
        assert dump == {"months": 12, "step_months": 3} | added
