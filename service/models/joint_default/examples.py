"""Requests that run as they stand. The data is simulated."""

from typing import Any

_FIELDS = ("name", "drift", "volatility", "shock_variance", "shock_decay", "asset_value", "debt")
_FIRMS = [
    ("Alder", 0.04, 0.06, 0.0036, 1.0, 1150, 1000),
    ("Birch", 0.05, 0.06, 0.0064, 1.5, 960, 800),
    ("Cedar", 0.04, 0.07, 0.0032, 2.0, 580, 500),
]
_PARAMETERS = {"firms": [dict(zip(_FIELDS, firm, strict=True)) for firm in _FIRMS], "rate": 0.03}

SIMULATE: dict[str, Any] = {
    "parameters": _PARAMETERS,
    "steps": 260,
    "periods_per_year": 52,
    "seed": 1,
}
EVALUATE: dict[str, Any] = {
    "parameters": _PARAMETERS,
    "portfolio": [
        {"name": "Alder", "exposure": 50, "recovery": 0.4},
        {"name": "Birch", "exposure": 30, "recovery": 0.4},
        {"name": "Cedar", "exposure": 20, "recovery": 0.25},
    ],
    "seed": 1,
}
# A year of those firms, month by month.
_EQUITY = {
    "Alder": [152, 152, 134, 128, 140, 143, 144, 151, 152, 111, 95, 144, 194],
    "Birch": [161, 145, 106, 89, 100, 105, 133, 108, 93, 61, 67, 122, 189],
    "Cedar": [81, 87, 70, 68, 68, 68, 71, 78, 75, 48, 47, 51, 66],
}
CALIBRATE: dict[str, Any] = {
    "data": {
        "columns": {
            "date": [f"{2024 + month // 12}-{month % 12 + 1:02}-01" for month in range(13)] * 3,
            "name": [name for name, values in _EQUITY.items() for _ in values],
            "equity": [value for values in _EQUITY.values() for value in values],
            "debt": [1000] * 13 + [800] * 13 + [500] * 13,
        }
    },
    "rate": 0.03,
}
