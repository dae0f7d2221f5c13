"""What a request takes from the calibration that its `parameters` name."""

from typing import Any

from service.models.model import Model
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.schemas.releases import released_values
from service.schemas.requests import Request

# Opens each warning that a calibration brings.
INHERITED = "From the calibration: "


def inherit(
    model: Model, schema: type[Request], result: dict[str, Any], body: dict[str, Any]
) -> list[Notice]:
    """Fills in the body of a `schema` from an earlier result, and gives that result's warnings."""
    if result["parameters"] is None:
        raise ProblemError(
            "no_result",
            "parameters names a job of many fits, which has no single set of parameters. "
            "To evaluate each group at its own, post a batch with `evaluate`.",
            status=409,
        )
    fields = schema.model_fields
    applied = released_values(model.calibrate.request) | result["provenance"]["settings"]
    brought = {
        name: applied[name]
        for name in model.terms
        if name in fields and name in applied and applied[name] != fields[name].default
    }
    if result.get("covariance"):
        brought["covariance"] = result["covariance"]
    if model.inherit:
        brought = model.inherit(brought, result, body)
    taken = {name: brought[name] for name in brought if name in fields and name not in body}
    body |= taken
    body["parameters"] = result["parameters"]

    warnings = [
        Notice(code=warning["code"], message=INHERITED + warning["message"])
        for warning in result["warnings"]
    ]
    if "covariance" in fields and "covariance" not in result | body:
        message = "The calibration was stored with no covariance, so the bands are null."
        warnings.append(Notice(code="no_covariance", message=message))
    if "covariance" in taken and taken["covariance"].get("factors"):
        message = "The covariance is abridged, so bands on all names together are approximate."
        warnings.append(Notice(code="covariance_abridged", message=message))
    return warnings


def inherit_for_evaluation(model: Model, result: dict[str, Any], body: Any) -> list[Notice]:
    return inherit(model, model.evaluate.request, result, body)


def inherit_for_simulation(model: Model, result: dict[str, Any], body: Any) -> list[Notice]:
    return inherit(model, model.simulate.request, result, body)
