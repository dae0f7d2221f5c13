import numpy as np
import pytest
from scipy.integrate import quad

from workers.engines.structural.process import Curve, Process

KNOTS, VALUES = np.array([0.0, 0.5, 2.0]), np.array([0.1, 0.3, 0.2])


@pytest.mark.parametrize("linear", [False, True])
@pytest.mark.parametrize("squared", [False, True])
def test_integrals_agree_with_quadrature_inside_and_outside_the_knots(linear, squared):
    curve = Curve(VALUES, KNOTS, linear)
    start, length = np.array([-1.0, 0.2, 0.5, 1.9, 3.0]), np.array([1.2, 0.1, 4.0, 0.5, 1.0])
    expected = [
        quad(lambda t: curve.at(np.array([t]))[0] ** (1 + squared), a, a + b, points=KNOTS)[0]
        for a, b in zip(start, length, strict=True)
    ]
    assert curve.integral(start, length, squared) == pytest.approx(expected, rel=1e-12)


def test_a_piece_starts_on_its_knot():
    assert Curve(VALUES, KNOTS).at(np.array([-1, 0.49, 0.5, 9])).tolist() == [0.1, 0.1, 0.3, 0.2]


def test_values_are_named_and_put_back_in_order():
    process = Process(Curve(np.array([0.05])), Curve(VALUES, KNOTS), 0.01).with_values(
        np.arange(5.0)
    )
    names = [parameter.name for parameter in process.parameters]
    assert names == ["drift", "volatility1", "volatility2", "volatility3", "noise"]
    assert (process.volatility.values.tolist(), process.noise) == ([1, 2, 3], 4)
