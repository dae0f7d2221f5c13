"""Requests that run as they stand. The data is simulated."""

from typing import Any

_PARAMETERS = {
    "intercepts": {"BBB": -2.9, "BB": -2.4, "B": -1.7, "CCC": -0.8},
    "loading": 0.25,
    "persistence": 0.5,
}
_OBLIGORS = {"BB": 600, "B": 500}
_DEFAULTS = {
    "BB": [
        *(18, 0, 8, 0, 4, 3, 0, 5, 5, 34, 4, 5, 5),
        *(2, 4, 4, 8, 6, 9, 6, 8, 9, 10, 3, 4),
    ],
    "B": [
        *(54, 4, 33, 14, 18, 19, 7, 16, 10, 89, 20, 26, 20),
        *(16, 19, 21, 33, 13, 43, 16, 19, 29, 27, 17, 25),
    ],
}

CALIBRATE: dict[str, Any] = {
    "data": {
        "columns": {
            "year": list(range(2000, 2025)) * 2,
            "rating": [rating for rating, counts in _DEFAULTS.items() for _ in counts],
            "obligors": [_OBLIGORS[rating] for rating, counts in _DEFAULTS.items() for _ in counts],
            "defaults": [count for counts in _DEFAULTS.values() for count in counts],
        }
    }
}
EVALUATE: dict[str, Any] = {
    "parameters": _PARAMETERS,
    "belief": {"nodes": [0.5], "probabilities": [1]},
    "horizons": [1, 5],
    "portfolio": [
        {"segment": "BBB", "exposure": 500, "recovery": 0.5, "maturity": 7},
        {"segment": "BB", "exposure": 200, "recovery": 0.4, "maturity": 5, "effective_rate": 0.06},
        {"segment": "B", "exposure": 100, "recovery": 0.4, "maturity": 4, "stage": 2},
    ],
    "seed": 1,
}
SIMULATE: dict[str, Any] = {
    "parameters": _PARAMETERS,
    "periods": 40,
    "obligors": {"BBB": 1500, "BB": 1000, "B": 1200, "CCC": 150},
    "seed": 1,
}
