import pytest

from service.models.kinds import KINDS
from tests.support.results import refusal

KIND = KINDS["structural.batch"]


@pytest.mark.parametrize(
    ("fields", "meant"),
    [
        ({"groupby": "firm"}, "group_by"),
        ({"window": {"months": 12, "step": 1, "expandng": True}}, "expanding"),
        ({"calibrate": {"data": {"dataset": "x"}}}, "dataset_id"),
        ({"calibrate": {"data": {"dataset_id": "x"}, "method": "KMV"}}, "kmv"),
        ({"calibrate": {"data": {"dataset_id": "x", "join": [{"colums": []}]}}}, "columns"),
    ],
)
def test_a_misspelt_field_or_value_gets_the_nearest_one(fields, meant):
    assert (
        f"Did you mean '{meant}'?" in refusal(KIND.validate, KIND.contract.example | fields).detail
    )


def test_a_word_like_no_other_gets_no_guess():
    assert "Did you mean" not in refusal(KIND.validate, KIND.contract.example | {"zzz": 1}).detail


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"window": {"months": 12, "ends": "lats"}}, "window.ends", "list, or 'last'. Did you"),
        ({"window": {"months": 12, "ends": [{}]}}, "window.ends.0", "date, or a valid number"),
        ({"calibrate": {"data": {"roles": {"date": 1}}}}, "calibrate.data.roles.date", "string"),
    ],
)
def test_a_field_of_several_types_is_refused_once_under_its_own_name(fields, field, words):
    first, *others = refusal(KIND.validate, KIND.contract.example | fields).errors
    assert first.field == field and words in first.message
    assert field not in [other.field for other in others]
