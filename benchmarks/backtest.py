"""A backtest of a book of 20 firms, beside the batch of the same fits."""

import statistics
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.rig.caller import simulated_firm
from benchmarks.rig.harness import BenchmarkError, Case, Target
from tests.support.runs import run

_FIRMS, _DAYS, _ROUNDS = 20, 1500, 3


def cases() -> Iterator[Case]:
    firms = [simulated_firm(_DAYS, firm) for firm in range(_FIRMS)]
    columns = {name: np.concatenate([firm[name] for firm in firms]) for name in firms[0]}
    columns["firm"] = np.repeat([f"F{firm}" for firm in range(_FIRMS)], _DAYS)
    calibrate = {"data": {"columns": columns}, "debt_lag_days": 60}
    batch = {"calibrate": calibrate, "group_by": "firm", "window": {"months": 12}}
    # A default just after the last row is scored, and takes no origin away.
    end = np.datetime64(columns["date"][-1]) + 1
    outcomes = {"name": ["F0", "F1", "F2"], "default_date": [str(end)] * 3}
    backtest = batch | {"outcomes": {"columns": outcomes, "end": str(end + 366)}}
    # In turns, so that a change in the machine's speed falls on both alike.
    rounds = [(_timed("batch", batch), _timed("backtest", backtest)) for _ in range(_ROUNDS)]
    (_, fitted), (_, scored) = rounds[0]
    if fitted["tables"]["fits"]["volatility"] != scored["tables"]["fits"]["volatility"]:
        raise BenchmarkError("the backtest and the batch did not run the same fits")
    theirs, ours = (statistics.median(pair[side][0] for pair in rounds) for side in (0, 1))
    name = f"A backtest of {scored['summary']['fits']:,} fits, on one core"
    yield Case(name, ours, "s", "the batch of the same fits", theirs, Target(ratio=1 / 1.5))


def _timed(operation: str, body: dict[str, Any]) -> tuple[float, Any]:
    start = time.process_time()
    result = run(f"structural.{operation}", body)
    return time.process_time() - start, result
