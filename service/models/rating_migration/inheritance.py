"""What a request takes from the calibration that it names, beyond the parameters."""

from typing import Any

from service.models.shared.regimes import inherit_regimes


def inherit(
    brought: dict[str, Any], result: dict[str, Any], body: dict[str, Any]
) -> dict[str, Any]:
    """With data, how the calibration read its own. Without, where the cycle was at its end."""
    settings = result["provenance"]["settings"]
    names = ["today"]
    if body.get("data") is not None:
        names = (
            ["observation", "period_years"] if settings.get("observation") == "snapshots" else []
        )
    found = {name: settings[name] for name in names if settings.get(name)}
    return inherit_regimes(brought, result, body) | found
