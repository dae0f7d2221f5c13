"""What a request takes from a calibration of `cds-index`, where that depends on the request."""

from typing import Any

import numpy as np

from service.models.shared.regimes import inherit_regimes


def inherit(
    brought: dict[str, Any], result: dict[str, Any], body: dict[str, Any]
) -> dict[str, Any]:
    """A request that asks for one maturity takes no curve, and the mean premium up to it."""
    brought, data = inherit_regimes(brought, result, body), body.get("data")
    roles = data.get("roles") if isinstance(data, dict) else None
    curve = brought.get("maturities")
    if not curve or body.get("maturities"):
        return brought
    fitted = result["provenance"]["settings"]["maturity"]
    one_column = isinstance(roles, dict) and roles.get("spread")
    if "maturities" in body or one_column or body.get("maturity", fitted) != fitted:
        del brought["maturities"]
        columns = sorted(curve, key=curve.__getitem__)
        premium = brought.get("risk_premium")
        if isinstance(premium, dict | list):
            premiums = (
                [premium[column] for column in columns] if isinstance(premium, dict) else premium
            )
            lengths = np.diff(np.minimum(sorted(curve.values()), fitted), prepend=0)
            brought["risk_premium"] = float(np.average(premiums, weights=lengths))
    return brought
