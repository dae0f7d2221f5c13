"""A study: its request, and a fit for each replication."""

from typing import Any

from pydantic import Field, create_model, model_validator

from service.models.model import Contract, Model
from service.runtime.settings import Settings
from service.schemas.campaigns import StudyRequest, StudySummary
from service.schemas.data import Selection
from service.schemas.requests import SimulateRequest
from service.store.pieces import Plan, check_fits


def plan_study(
    model: Model, request: StudyRequest, table: None, attached: object, settings: Settings
) -> Plan:
    check_fits(request.replications, settings)
    return Plan([{"replication": index + 1} for index in range(request.replications)])


def study_contract(model: Model) -> Contract:
    """A model's `study`, which follows from its `simulate` and its `calibrate`."""
    calibrate = create_model(
        f"{model.class_prefix}StudyCalibrate",
        __base__=model.calibrate.request,
        __doc__="A calibration whose data is simulated.",
        data=(Selection, Field(default_factory=Selection, description="How to read each sample.")),
    )

    def take_defaults(cls: type, body: Any) -> Any:
        """Lets the calibration assume what the simulation does, unless it says otherwise."""
        if not isinstance(body, dict) or not isinstance(own := body.get("calibrate", {}), dict):
            return body
        try:
            simulate = model.simulate.request.model_validate(body.get("simulate"))
        except ValueError:
            return body
        assert isinstance(simulate, SimulateRequest)
        return body | {"calibrate": _merged(simulate.calibration_defaults(), own)}

    validator: Any = model_validator(mode="before")(take_defaults)
    request = create_model(
        f"{model.class_prefix}Study",
        __base__=StudyRequest,
        __doc__=StudyRequest.__doc__,
        __validators__={"take_defaults": validator},
        simulate=(
            model.simulate.request,
            Field(description="The truth, and the size of a sample."),
        ),
        calibrate=(
            calibrate,
            Field(
                default_factory=calibrate,
                description="What is run on each sample. It assumes what the simulation does.",
            ),
        ),
    )
    simulate = {name: value for name, value in model.simulate.example.items() if name != "seed"}
    return Contract(
        "Simulates and calibrates many times, and gives the bias, spread and coverage.",
        request,
        StudySummary,
        {"simulate": simulate, "replications": 4, "seed": 1},
    )


def _merged(defaults: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    merged = defaults | given
    if isinstance(defaults.get("data"), dict) and isinstance(given.get("data"), dict):
        merged["data"] = defaults["data"] | given["data"]
    return merged
