"""Requests that run as they stand. The data is simulated."""

from typing import Any

_PARAMETERS = {"reversion_speed": 1, "long_run_mean": 5, "volatility": 1, "correlation": 0.25}

SIMULATE: dict[str, Any] = {
    "parameters": _PARAMETERS,
    "portfolio_size": 20,
    "start_values": {"uniform": [0, 10]},
    "steps": 60,
    "periods_per_year": 4,
    "seed": 1,
}
EVALUATE: dict[str, Any] = {
    "parameters": _PARAMETERS,
    "start_values": [4.0, 4.5, 5.5],
    "barrier": 3,
    "portfolio": [
        {"name": "A", "exposure": 100, "recovery": 0.4},
        {"name": "B", "exposure": 250, "recovery": 0.4},
        {"name": "C", "exposure": 400, "recovery": 0.25},
    ],
}
_SERIES = {
    "A": [2.0, 3.35, 4.37, 4.36, 4.31, 4.43, 4.99, 4.67, 4.63, 4.82],
    "B": [4.0, 3.14, 3.51, 3.47, 3.95, 4.74, 5.76, 5.5, 3.93, 4.44],
    "C": [7.0, 6.62, 6.91, 6.14, 5.75, 5.76, 5.71, 5.91, 5.73, 5.4],
    "D": [9.0, 7.8, 7.58, 6.52, 6.51, 5.94, 5.86, 5.91, 4.97, 4.57],
}
CALIBRATE: dict[str, Any] = {
    "data": {
        "columns": {
            "time": [quarter / 4 for quarter in range(10)] * len(_SERIES),
            "name": [name for name, values in _SERIES.items() for _ in values],
            "value": [value for values in _SERIES.values() for value in values],
        }
    }
}
