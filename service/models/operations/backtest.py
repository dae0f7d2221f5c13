"""A backtest's request, which follows from its model's `calibrate`."""

from typing import Any

from pydantic import Field, create_model, model_validator

from service.models.model import Contract, Model
from service.models.operations.months import cell
from service.schemas.backtests import BacktestRequest, BacktestSummary
from service.schemas.data import Data
from service.tables.files.inline import from_columns
from service.tables.selection.by_role import moments
from service.tables.selection.windows import count_months


def backtest_contract(model: Model) -> Contract:
    def settle_options(cls: type, body: Any) -> Any:
        if not isinstance(body, dict) or not isinstance(body.get("calibrate"), dict):
            return body
        _check_outcomes(model, body.get("outcomes") is not None)
        return body | {"calibrate": _calibration(model, body)}

    validator: Any = model_validator(mode="before")(settle_options)
    request = create_model(
        f"{model.class_prefix}Backtest",
        __base__=BacktestRequest,
        __doc__=BacktestRequest.__doc__,
        __validators__={"settle_options": validator},
        calibrate=(model.calibrate.request, Field(description="What is fitted at each origin.")),
    )
    return Contract(
        f"Scores forecasts on what followed them, against {model.backtest.baseline}.",
        request,
        BacktestSummary,
        _example(model),
    )


def _check_outcomes(model: Model, given: bool) -> None:
    if given and not model.backtest.takes_outcomes:
        raise ValueError(f"leave out outcomes: {model.name} reads what followed from its data")
    if not given and model.backtest.observe is None:
        raise ValueError(
            f"give outcomes, with name and default_date: the data of {model.name} has no defaults"
        )


def _calibration(model: Model, body: dict[str, Any]) -> dict[str, Any]:
    """The body's calibration, with the model's own options for a backtest, and its horizon."""
    given, fixed = body["calibrate"], dict(model.backtest.fixed)
    for name, value in fixed.items():
        if given.get(name) not in (None, value):
            raise ValueError(f"leave out calibrate.{name}, which would look ahead in a backtest")
    if "horizon" in model.calibrate.request.model_fields:
        fixed["horizon"] = body.get("horizon", BacktestRequest.model_fields["horizon"].default)
        if given.get("horizon") not in (None, fixed["horizon"]):
            raise ValueError("leave out calibrate.horizon, and give the backtest's own horizon")
    return {**model.backtest.defaults, **given, **fixed}


def _example(model: Model) -> dict[str, Any]:
    """A few origins in the later part of the model's example of a calibration."""
    calibrate = model.calibrate.example
    data = Data.model_validate(calibrate["data"])
    times = moments(from_columns(data.columns or {}), data)
    months = count_months(times)
    step = max(months // 8, 1)
    body = {
        "calibrate": {name: value for name, value in calibrate.items() if name != "horizon"},
        "window": {"months": months - 3 * step, "step_months": step, "expanding": True},
        "horizon": step / 12,
    }
    if model.backtest.observe is None:
        columns = {"name": ["simulated"], "default_date": [cell(times[-1])]}
        body["outcomes"] = {"columns": columns}
    return body
