"""Requests that run as they stand. The data is simulated."""

from typing import Any

from service.models.rating_migration.symbols import LETTERS

# For each letter but default: its rates of going up one letter, down one, and down two.
_CALM_RATES = [
    (0.0, 0.05, 0.0),
    (0.03, 0.05, 0.0),
    (0.04, 0.04, 0.01),
    (0.06, 0.04, 0.01),
    (0.08, 0.05, 0.01),
    (0.1, 0.06, 0.02),
    (0.3, 0.2, 0.0),
]


def _generator(downgrades: float, upgrades: float) -> list[list[float]]:
    """The calm generator with its downgrades and its upgrades multiplied."""
    generator = []
    for place, (up, down, down_two) in enumerate(_CALM_RATES):
        rates = {-1: up * upgrades, 1: down * downgrades, 2: down_two * downgrades}
        rates[0] = -sum(rates.values())
        generator.append([round(rates.get(to - place, 0), 6) for to in range(len(LETTERS))])
    return [*generator, [0] * len(LETTERS)]


_PARAMETERS = {
    "ratings": list(LETTERS),
    "switching": [[-0.25, 0.25], [0.5, -0.5]],
    "generators": [_generator(1, 1), _generator(3, 0.5)],
}
_HISTORIES = {
    "I1": {"2000-01-01": "A", "2011-04-24": "BBB", "2017-02-01": "BB"},
    "I2": {"2000-01-01": "BBB", "2004-12-27": "A"},
    "I3": {
        "2000-01-01": "BB",
        "2006-06-08": "BBB",
        "2011-12-20": "A",
        "2015-06-02": "BBB",
        "2016-12-22": "BB",
    },
    "I4": {
        "2000-01-01": "B",
        "2010-10-01": "BB",
        "2012-06-07": "BBB",
        "2015-12-19": "B",
        "2017-06-02": "D",
    },
    "I5": {"2000-01-01": "A", "2015-09-06": "BB", "2017-10-01": "B"},
    "I6": {"2000-01-01": "BBB", "2003-04-17": "BB", "2006-02-10": "B"},
    "I7": {"2000-01-01": "BB", "2007-11-05": "BBB", "2014-09-01": "A", "2016-10-23": "BBB"},
    "I8": {
        "2000-01-01": "B",
        "2004-02-03": "BB",
        "2011-07-18": "BBB",
        "2017-12-02": "A",
        "2019-06-26": "BBB",
    },
}
_ROWS = [(name, *action) for name, actions in _HISTORIES.items() for action in actions.items()]

CALIBRATE: dict[str, Any] = {
    "data": {
        "columns": {
            role: [row[place] for row in _ROWS]
            for place, role in enumerate(("name", "date", "rating"))
        }
    },
    "scale": ["A", "BBB", "BB", "B", "D"],
    "until": "2020-01-01",
}
EVALUATE: dict[str, Any] = {
    "parameters": _PARAMETERS | {"initial": [0.3, 0.7]},
    "horizons": [1, 5],
    "rate": 0.03,
    "bonds": [
        {"rating": "A", "coupon": 4, "principal": 100, "maturity": 10, "recovery": 0.4},
        {"rating": "Baa2", "coupon": 5, "principal": 100, "maturity": 7, "recovery": 0.4},
        {"rating": "BB-", "coupon": 7, "principal": 100, "maturity": 5, "recovery": 0.3},
    ],
    "seed": 1,
}
SIMULATE: dict[str, Any] = {
    "parameters": _PARAMETERS,
    "years": 30,
    "portfolio_size": 250,
    "entry_rate": 8,
    "withdrawal_rate": 0.01,
    "seed": 1,
}
