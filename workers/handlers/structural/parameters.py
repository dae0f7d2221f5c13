"""Between the parameters that a client writes and the engine's `Process`."""

import datetime as dt
from collections.abc import Mapping

import numpy as np

from service.models.structural.inputs.knots import Knots
from service.models.structural.parameters import (
    StructuralCurve,
    StructuralParameters,
    StructuralShape,
    StructuralTimeVariation,
)
from service.schemas.data import Moment
from service.tables.selection.clock import DAYS_PER_YEAR
from workers.engines.structural.process import Curve, Process


def process_of(parameters: StructuralParameters, knots: Mapping[str, Knots]) -> Process:
    """A curve without `knots`, which has no clock to run on, stands at its last value."""

    def curve(name: str, given: float | StructuralCurve) -> Curve:
        if not isinstance(given, StructuralCurve):
            return Curve(np.array([given]))
        if name not in knots:
            return Curve(np.array(given.values[-1:]))
        return Curve(np.array(given.values), knots[name].years, given.interpolation == "linear")

    drift, volatility = curve("drift", parameters.drift), curve("volatility", parameters.volatility)
    return Process(drift, volatility, parameters.noise)


def parameters_of(process: Process, knots: Mapping[str, Knots]) -> StructuralParameters:
    def written(name: str, curve: Curve) -> float | StructuralCurve:
        if not curve.varies:
            return curve.values.item()
        return StructuralCurve(
            knots=knots[name].moments,
            values=curve.values.tolist(),
            interpolation="linear" if curve.linear else "previous",
        )

    return StructuralParameters(
        drift=written("drift", process.drift),
        volatility=written("volatility", process.volatility),
        noise=process.noise or 0.0,
    )


def shape_of(variation: StructuralTimeVariation, knots: Mapping[str, Knots]) -> Process:
    """The curves to estimate, with no values yet."""

    def curve(name: str, shape: StructuralShape | None) -> Curve:
        if shape is None:
            return Curve(np.zeros(1))
        years = knots[name].years
        return Curve(np.zeros(len(years)), years, linear=shape.breaks is None)

    return Process(curve("drift", variation.drift), curve("volatility", variation.volatility))


def simulation_knots(parameters: StructuralParameters) -> dict[str, Knots]:
    """Knots on a simulation's `time`. If they are dates, the earliest is time 0."""
    curves = {name: given for name, given in parameters if isinstance(given, StructuralCurve)}
    dates = [knot for curve in curves.values() for knot in curve.knots if isinstance(knot, dt.date)]

    def years(knot: Moment) -> float:
        return (knot - min(dates)).days / DAYS_PER_YEAR if isinstance(knot, dt.date) else knot

    return {
        name: Knots(curve.knots, np.array([years(knot) for knot in curve.knots]))
        for name, curve in curves.items()
    }
