"""What an evaluation or a simulation takes from the calibration that it names."""

from typing import Any

from service.models.shared.firms import inherit_debt_options
from service.models.structural.requests import DEFAULT_MATURITY

TERMS = ("maturity", "fixed_maturity", "payout", "barrier_ratio", "condition_on_survival")


def inherit(
    brought: dict[str, Any], result: dict[str, Any], body: dict[str, Any]
) -> dict[str, Any]:
    """The terms that suit the body and, if it has no data, the firm on the last date."""
    brought, data = inherit_debt_options(brought, result, body), body.get("data")
    # The calibration then gave no interval either.
    if any(row["std_error"] is None and row["name"] != "noise" for row in result["estimates"]):
        brought.pop("covariance", None)
    if data is None or not body.get("barrier_ratio", True):
        brought.pop("condition_on_survival", None)
    roles = data.get("roles") if isinstance(data, dict) else None
    has_column = isinstance(roles, dict) and roles.get("maturity")
    if has_column:
        brought.pop("maturity", None)
    if data is None or has_column or "maturity" in body:
        brought.pop("fixed_maturity", None)
    if data is None:
        return brought | _last_date(result["summary"], body)
    if result["summary"].get("maturity") and _had_column(result["provenance"]["settings"]):
        brought["default_maturity"] = result["summary"]["maturity"]
    # A default would stand in place of the data's column of maturities, if it has one.
    if brought.get("maturity") == DEFAULT_MATURITY and "fixed_maturity" not in brought:
        del brought["maturity"]
    return brought


def _had_column(settings: dict[str, Any]) -> bool:
    return "maturity" in settings.get("roles", ()) and settings.get("maturity") is None


def _last_date(summary: dict[str, Any], body: dict[str, Any]) -> dict[str, Any]:
    figures = {name: summary.get(name) for name in ("debt", "rate", "maturity")}
    if body.get("asset_value") is None and "equity" not in body:
        figures |= {"equity": summary.get("equity_value"), "equity_std": summary.get("equity_std")}
    return {name: value for name, value in figures.items() if value is not None}
