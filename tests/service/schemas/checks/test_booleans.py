import pytest

from service.models.kinds import KINDS
from tests.support.files import refused


def validate(kind, **fields):
    return KINDS[kind].validate(KINDS[kind].contract.example | fields)


@pytest.mark.parametrize(
    ("kind", "fields", "place"),
    [
        ("structural.calibrate", {"debt": True}, "debt"),
        ("structural.evaluate", {"horizons": [1, True]}, "horizons.1"),
        ("cds-index.calibrate", {"bounds": {"q12": [False, 1]}}, "bounds.q12.0"),
        ("structural.study", {"calibrate": {"payout": False}}, "calibrate.payout"),
    ],
)
def test_a_boolean_is_no_number(kind, fields, place):
    with refused("invalid_request", f"{place}: this field takes no true or false"):
        validate(kind, **fields)


def test_flags_and_counts_in_scientific_notation_pass():
    request = validate("structural.simulate", steps=1e2, fixed_maturity=True)
    assert (request.steps, request.fixed_maturity) == (100, True)
