"""Requests that run as they stand. The data is simulated."""

from typing import Any

EVALUATE: dict[str, Any] = {
    "parameters": {"drift": 0.05, "volatility": 0.12},
    "asset_value": 100,
    "debt": 85,
    "rate": 0.03,
}

SIMULATE: dict[str, Any] = EVALUATE | {"steps": 500, "periods_per_year": 250, "seed": 4}

# A year of that firm, month by month.
_EQUITY = [17.76, 15.99, 15.76, 21.67, 24.41, 19, 19.33, 17.59, 18.42, 13.65, 14.7, 15.75, 21.35]

CALIBRATE: dict[str, Any] = {
    "data": {"columns": {"equity": _EQUITY}, "periods_per_year": 12},
    "debt": 85,
    "rate": 0.03,
}
