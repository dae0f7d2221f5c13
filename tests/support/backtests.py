"""Checks that every model's backtest shares."""

import numpy as np

from tests.support.results import rows_of
from tests.support.runs import run

_OUTCOMES = ("observed", "defaults", "forecast_log_score", "baseline_log_score")


def scores(result):
    """The rows of table `scores`, by name."""
    return {row["name"]: row for row in rows_of(result["tables"]["scores"])}


def book(**lengths):
    """Simulated daily equity of firms with so many rows each."""
    rng = np.random.default_rng(1)
    days = np.busday_offset("2020-01-02", np.arange(max(lengths.values()))).astype(str)
    return {
        "firm": [name for name, length in lengths.items() for _ in range(length)],
        "date": [day for length in lengths.values() for day in days[:length].tolist()],
        "equity": (20 * np.exp(rng.normal(0, 0.02, sum(lengths.values())).cumsum())).tolist(),
    }


def calibration(columns, **data):
    return {"data": {"columns": columns, **data}, "debt": 80, "rate": 0.02}


def structural_backtest(defaults=(("B", "2020-10-15"),), rows=300, **fields):
    """Three firms from 2020-01-02, by default to 2021-02-24, forecast a quarter ahead."""
    names, dates = zip(*defaults, strict=True)
    return {
        "calibrate": calibration(book(A=rows, B=rows, C=rows)),
        "group_by": "firm",
        "window": {"months": 6},
        "horizon": 0.25,
        "outcomes": {"columns": {"name": names, "default_date": dates}},
    } | fields


def assert_no_look_ahead(model, body, origin, *, clock="date", keep=(), changed=(), **options):
    """The forecast at `origin` is the same, to the last digit, whatever the later rows hold.

    `body` is a backtest with inline columns, whose column `clock` is compared with `origin`. The
    later rows are shuffled, scaled, blanked and thinned in turn, but for the columns in `keep`.
    `changed` holds further bodies that must give the same forecast; `options` go to `run`.
    """
    calibrate = body["calibrate"]
    bodies = [
        body | {"calibrate": calibrate | {"data": calibrate["data"] | {"columns": columns}}}
        for columns in _changes(calibrate["data"]["columns"], origin, clock, keep)
    ]
    expected = forecast_at(model, body, origin, **options)
    assert any(cell is not None for cell in expected["forecasts"]["forecast"])
    for other in (*bodies, *changed):
        assert forecast_at(model, other, origin, **options) == expected


def forecast_at(model, body, origin, **options):
    """Tables `forecasts` and `origins` at one origin, without the outcomes."""
    window = {"months": body["window"]["months"], "ends": [origin]}
    window["expanding"] = body["window"].get("expanding", False)
    tables = run(f"{model}.backtest", body | {"window": window}, **options)["tables"]
    forecasts = {
        name: cells for name, cells in tables["forecasts"].items() if name not in _OUTCOMES
    }
    # For values, `origins` has means over the names whose outcome is known.
    ends = () if "names" in tables["origins"] else ("lower", "upper")
    return {"forecasts": forecasts, "band": [tables["origins"][end] for end in ends]}


def _changes(columns, origin, clock, keep):
    columns = {name: np.asarray(cells, object) for name, cells in columns.items()}
    later = np.flatnonzero([moment > origin for moment in columns[clock]])
    assert later.size > 1, "nothing follows the origin"
    random = np.random.default_rng(0)

    def rewritten(change):
        copy = {name: cells.copy() for name, cells in columns.items()}
        for name in (name for name in columns if name not in (clock, *keep)):
            copy[name][later] = change(copy[name][later])
        return copy

    def numbers(change):
        return lambda cells: [x if x is None or isinstance(x, str) else change(x) for x in cells]

    yield rewritten(random.permutation)
    yield rewritten(numbers(lambda x: 1000 * x))
    yield rewritten(numbers(lambda x: None))
    if not keep:
        yield {name: np.delete(cells, later[:-1:2]) for name, cells in columns.items()}
