"""The one stopwatch for both sides of a comparison. The peers' environment imports it too."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

_LONG_SECONDS = 3.0


@dataclass(frozen=True)
class Timed:
    """What a call returned, and its median wall-clock time."""

    answer: Any
    seconds: float


def timed(function: Callable[[], Any], budget: float = 0.5, *, warm: bool = False) -> Timed:
    """Calls `function` until `budget` seconds have passed.

    Unless it is `warm`, a first call warms caches and compilers, and counts only if it is long.
    """
    answer, times = None, []
    if not warm and (first := _once(function)).seconds > _LONG_SECONDS:
        return first
    deadline = time.perf_counter() + budget
    while not times or time.perf_counter() < deadline:
        run = _once(function)
        answer = run.answer
        times.append(run.seconds)
    return Timed(answer, statistics.median(times))


def _once(function: Callable[[], Any]) -> Timed:
    start = time.perf_counter()
    answer = function()
    return Timed(answer, time.perf_counter() - start)
