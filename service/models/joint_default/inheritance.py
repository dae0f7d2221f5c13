"""What a request takes from a calibration of `joint-default`, beyond its terms."""

from typing import Any

from service.models.shared.firms import inherit_debt_options


def inherit(
    brought: dict[str, Any], result: dict[str, Any], body: dict[str, Any]
) -> dict[str, Any]:
    """The debt options, and a rate that the calibration's request gave in place of its data's."""
    settings = result["provenance"]["settings"]
    rate = {"rate": settings["rate"]} if settings.get("rate_is_given") else {}
    return inherit_debt_options(brought, result, body) | rate
