import pytest
from pydantic import TypeAdapter, ValidationError

from service.models.shared.regimes import Initial, Switching, check_per_regime


@pytest.mark.parametrize(
    ("kind", "value", "message"),
    [
        (Switching, [[-1, 1], [0]], "row 2 has 1 entries"),
        (Switching, [[1, -1], [0, 0]], "off the diagonal, row 1"),
        (Switching, [[-1e308, 1e308], [0, 0]], "from 0 to 10,000"),
        (Switching, [[0.9, 0.1], [0.2, 0.8]], "row 1 must be -0.1, not 0.9"),
        (Initial, [0.5, 0.4], "sum to 1, not to 0.9"),
    ],
)
def test_a_faulty_chain_is_refused_with_its_fault(kind, value, message):
    with pytest.raises(ValidationError, match=message):
        TypeAdapter(kind).validate_python(value)


def test_rounding_is_taken_out():
    switching = TypeAdapter(Switching).validate_python([[-0.3333333, 1 / 3], [0, 0]])
    assert switching == [[-1 / 3, 1 / 3], [0, 0]]
    assert sum(TypeAdapter(Initial).validate_python([0.3333333] * 3)) == pytest.approx(1, abs=1e-15)


def test_a_field_needs_an_entry_for_each_regime():
    with pytest.raises(ValueError, match="switching has 2, and initial has 1"):
        check_per_regime([[0, 0], [0, 0]], rates=None, initial=[1])
