"""Requests that run as they stand. The data is simulated."""

from typing import Any

_PARAMETERS = {"switching": [[-0.3, 0.3], [0.6, -0.6]], "intensities": [0.002, 0.03], "signal": 0.5}

SIMULATE: dict[str, Any] = {"parameters": _PARAMETERS, "steps": 1000, "seed": 2}
EVALUATE: dict[str, Any] = {"parameters": _PARAMETERS | {"initial": [0.8, 0.2]}, "horizon": 5}

# Three years of monthly quotes, drawn at the same parameters.
_SPREADS = [
    201.3, 203.5, 204.2, 189.5, 181.4, 215.7, 206.5, 214.7, 197.5, 203.2, 203.9, 194.9, 188.1,
    183.6, 176.0, 174.5, 174.5, 177.1, 180.4, 234.2, 235.0, 219.0, 210.4, 208.3, 262.5, 273.5,
    268.3, 258.9, 272.6, 265.9, 274.3, 267.3, 266.7, 259.1, 220.2, 205.0, 212.8,
]  # fmt: skip
_DEFAULTS = [0] * 5 + [1] * 14 + [2] * 5 + [3, 4, 4, 4, 5, 5] + [6] * 7
_DATES = [f"{2021 + month // 12}-{month % 12 + 1:02}-01" for month in range(len(_SPREADS))]
CALIBRATE: dict[str, Any] = {
    "data": {"columns": {"date": _DATES, "spread_bp": _SPREADS, "defaults": _DEFAULTS}}
}
