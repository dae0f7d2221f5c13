"""Between the parameters of a request or a result, and the engine's arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic import ValidationError

from service.models.joint_default.inputs import JointDefaultInputs
from service.models.joint_default.parameters import JointDefaultParameters
from service.schemas.notices import Notice
from service.schemas.problems import from_validation
from service.tables.core.table import listing
from workers.engines.common.arrays import Vector
from workers.engines.common.control import EngineError
from workers.engines.joint_default.model import Industry, State
from workers.engines.joint_default.panel import Financing, Panel

_MOTION = ("drift", "volatility", "shock_variance", "shock_decay")


def panel_of(inputs: JointDefaultInputs) -> Panel:
    financing = None if inputs.rates is None else Financing(inputs.rates, inputs.share_price)
    return Panel(inputs.times, inputs.equity, inputs.debt, financing)


def industry_of(parameters: JointDefaultParameters) -> Industry:
    levels = _column(parameters, "initial_shock_level")
    return Industry(
        **{field: _column(parameters, field) for field in _MOTION},
        correlation=None if parameters.correlation is None else np.array(parameters.correlation),
        initial_levels=None if np.isnan(levels).any() else levels,
    )


def state_of(parameters: JointDefaultParameters) -> State:
    size = len(parameters.firms)
    return State(
        _column(parameters, "asset_value"),
        _column(parameters, "debt"),
        _column(parameters, "shock_level"),
        np.array(parameters.shock_covariance or np.zeros((size, size))),
    )


def parameters_of(
    names: Sequence[str], industry: Industry, state: State, rate: float | None
) -> JointDefaultParameters:
    columns: dict[str, Any] = {
        "name": names,
        **{field: getattr(industry, field) for field in _MOTION},
        "shock_level": state.shock_level,
        "asset_value": np.where(state.seen, state.asset_value, np.array(None)),
        "debt": np.where(state.seen, state.debt, np.array(None)),
    }
    if industry.initial_levels is not None:
        columns["initial_shock_level"] = industry.initial_levels
    firms = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    fields = {
        "firms": firms,
        "correlation": None if industry.correlation is None else industry.correlation.tolist(),
        "shock_covariance": state.shock_covariance.tolist()
        if industry.shock_variance.any()
        else None,
        "rate": rate,
    }
    try:
        return JointDefaultParameters.model_validate(fields)
    except ValidationError as error:
        fault = from_validation(error, JointDefaultParameters)
        raise EngineError(
            "infeasible_parameters",
            f"The data implies values out of range ({fault}). "
            "Check its money, and that its time is in years.",
        ) from error


def left_out(names: Sequence[str], state: State) -> list[Notice]:
    """The warning, if it is due, that some firms have no state to start from."""
    if state.seen.all():
        return []
    return [
        Notice(
            code="names_left_out",
            message=f"Left out of all that lies ahead, for want of an asset value on the last "
            f"date: {listing(np.array(names)[~state.seen].tolist())}. With data, an earlier "
            "data.end brings in a firm whose rows stop early.",
        )
    ]


def _column(parameters: JointDefaultParameters, field: str) -> Vector:
    return np.array([getattr(firm, field) for firm in parameters.firms], dtype=float)
