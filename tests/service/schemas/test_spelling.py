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
