"""The one stopwatch for both sides of a comparison. The peers' environment imports it too."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Timed:
    """What a call returned, and its median wall-clock time."""

    answer: Any
    seconds: float


def timed(function: Callable[[], Any], budget: float = 1.0) -> Timed:
    """Calls `function` until `budget` seconds have passed.

    The first call warms caches and compilers, and counts only if it alone takes ten budgets.
    """
    start = time.perf_counter()
    answer = function()
    first = time.perf_counter() - start
    if first > 10 * budget:
        return Timed(answer, first)
    times: list[float] = []
    deadline = time.perf_counter() + budget
    while not times or time.perf_counter() < deadline:
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return Timed(answer, statistics.median(times))
