"""What a batch of evaluations takes from the batch that its `parameters` name."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from pydantic import ValidationError

from service.models.model import Model
from service.models.operations.headline import lead_names
from service.models.operations.inheritance import inherit_for_evaluation
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError


def inherit_for_batch(model: Model, result: dict[str, Any], body: Any) -> list[Notice]:
    """Gives each group what its own last fit would bring, if that were a calibration."""
    if result["parameters"] is not None:
        return inherit_for_evaluation(model, result, body)
    groups, shared = {}, result["provenance"]["settings"]
    for fit in _last_fits(model, result):
        settings = shared["calibrate"] | shared | fit["settings"]
        calibration = {"estimates": [], "tables": {}, "provenance": {"settings": settings}} | fit
        filled = dict(body)
        warnings = inherit_for_evaluation(model, calibration, filled)
        same_terms = all(body[name] == settings.get(name) for name in model.terms if name in body)
        groups[fit["group"] or ""] = {
            "brought": {k: v for k, v in filled.items() if k == "parameters" or k not in body},
            "warnings": [warning.model_dump() for warning in warnings],
            "start": fit["start"],
            "end": fit["end"],
            "figures": _lead_figures(model, fit["summary"]) if same_terms else {},
        }
    if not groups:
        raise _no_result("has no group whose last fit succeeded")
    body |= deepcopy(next(iter(groups.values()))["brought"]) | {"groups": groups}
    return []


def _lead_figures(model: Model, summary: dict[str, Any]) -> dict[str, float]:
    leads = lead_names(model.calibrate.summary)
    return {name: summary[name] for name in leads if summary.get(name) is not None}


def _last_fits(model: Model, result: dict[str, Any]) -> list[dict[str, Any]]:
    settings = result["provenance"]["settings"]
    if not settings.get("calibrate") or "group_by" not in settings or "level" in settings:
        raise _no_result("is no calibration, and no batch of calibrations")
    if result.get("last_fits") is not None:
        return result["last_fits"]
    return list(_from_table(model, result))


def _from_table(model: Model, result: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """The last fits of a batch of format 1, where its estimates are the model's parameters."""
    fits = result["tables"].get("fits", {"group": []})
    settings = result["provenance"]["settings"]
    fields = model.parameters.model_fields
    estimates = [name for name in fits if f"{name}_std_error" in fits]
    figures = model.calibrate.summary.model_fields
    estimates = [name for name in estimates if name in fields or name not in figures]
    options = {k: v for k, v in settings["calibrate"].items() if k in fields and v is not None}
    for group, place in {group: place for place, group in enumerate(fits["group"])}.items():
        row = {name: cells[place] for name, cells in fits.items()}
        if row["status"] == "failed":
            continue
        parameters = options | {name: row[name] for name in estimates if row[name] is not None}
        try:
            parameters = model.parameters.model_validate(parameters).model_dump(mode="json")
        except ValidationError:
            raise _no_result(
                "was stored in format 1, which kept its estimates but not its parameters"
            ) from None
        message = "Its fit had this warning, whose message format 1 did not keep."
        yield {
            "group": group,
            "start": row["start"],
            "end": row["end"],
            "parameters": parameters,
            "summary": row,
            "warnings": [{"code": c, "message": message} for c in (row["warnings"] or "").split()],
            "settings": {},
        }


def _no_result(why: str) -> ProblemError:
    detail = (
        f"evaluate.parameters names a job that {why}. Run a batch of calibrations, and name it."
    )
    return ProblemError("no_result", detail, status=409)
