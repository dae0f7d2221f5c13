"""Requests that run as they stand. The data is simulated."""

from typing import Any

_PARAMETERS = {
    "types": ["default", "restructuring"],
    "switching": [[-0.25, 0.25], [0.5, -0.5]],
    "rates": [[0.01, 0.005], [0.05, 0.02]],
}
_TIMES = [
    0.33, 1.11, 1.17, 1.21, 1.26, 1.38, 1.48, 1.51, 1.53, 4.46, 7.19, 7.29, 7.35, 7.75, 8.53,
    8.6, 8.66, 8.67, 8.85, 9.39, 9.77, 9.9, 10.1, 10.15, 11.56, 11.69, 11.73, 11.83, 12.87,
]  # fmt: skip

CALIBRATE: dict[str, Any] = {"data": {"columns": {"time": _TIMES}}, "origin": 0, "until": 15}
EVALUATE: dict[str, Any] = {
    "parameters": {"switching": [[-0.2, 0.2], [1.0, -1.0]], "rates": [[1.0], [8.0]]},
    **CALIBRATE,
}
SIMULATE: dict[str, Any] = {
    "parameters": _PARAMETERS,
    "years": 50,
    "exposure": 400,
    "exposure_changes": [{"time": 25, "exposure": 600}],
    "seed": 1,
}
