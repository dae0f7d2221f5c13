"""What a benchmark module builds its `cases()` from.

    def cases() -> Iterator[Case]:
        ours = timed(lambda: fit(values).estimates)
        theirs = run_peer("structural", values=values)  # or timed(plain_numpy_version)
        yield compare("Fit, 500 days", ours, "merton 1.0.2", theirs, rtol=1e-4)
        yield at_scale("Fit, 5,000 days", lambda: fit(more_values))
        yield Case("Small fits", 120.0, "jobs/s", "an empty job", 260.0, Target(at_least=100))

Answers that disagree fail the run. A missed target fails nothing, and `--targets` shows it.
The first case is the one beside the fastest peer, if there is a peer.
"""

import json
import subprocess
import tempfile
import threading
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from numpy.typing import ArrayLike

from benchmarks.rig.timing import Timed, timed

ROOT = Path(__file__).resolve().parents[2]
PEER_PYTHON = ROOT / ".venv-peers" / "bin" / "python"


class BenchmarkError(Exception):
    """A comparison could not be made, or its two sides gave different answers."""


@dataclass(frozen=True, kw_only=True)
class Target:
    """Limits on our figure, in its unit, and on its `ratio` to the baseline's."""

    at_most: float | None = None
    at_least: float | None = None
    # 50 asks for fifty times as good, and 0.5 for no more than twice as bad.
    ratio: float | None = None


PEER_TARGET = Target(ratio=50)


@dataclass(frozen=True)
class Case:
    """One row of the table. `unit` is `s`, `bytes`, or a rate such as `rows/s`."""

    name: str
    value: float
    unit: str = "s"
    baseline: str | None = None
    baseline_value: float | None = None
    target: Target | None = None
    peak_bytes: int | None = None

    @property
    def ratio(self) -> float | None:
        """How many times better we are: a rate is better higher, a time or a size lower."""
        if self.baseline_value is None:
            return None
        ratio = self.value / self.baseline_value
        return ratio if self.unit.endswith("/s") else 1 / ratio

    @property
    def meets_target(self) -> bool:
        target = self.target or Target()
        return (
            (target.at_most is None or self.value <= target.at_most)
            and (target.at_least is None or self.value >= target.at_least)
            and (target.ratio is None or (self.ratio or 0) >= target.ratio)
        )


def compare(
    name: str,
    ours: Timed,
    baseline: str,
    theirs: Timed,
    *,
    rtol: float = 0.0,
    atol: float = 0.0,
    target: Target | None = PEER_TARGET,
) -> Case:
    """The row for two timings of one task, whose answers must agree."""
    require_agreement(name, ours.answer, theirs.answer, rtol=rtol, atol=atol)
    return Case(name, ours.seconds, "s", baseline, theirs.seconds, target)


def require_agreement(
    name: str, ours: ArrayLike, theirs: ArrayLike, *, rtol: float = 0.0, atol: float = 0.0
) -> None:
    """Fails the run unless both are the same numbers. NaN, None and nothing agree with nothing."""
    left, right = np.asarray(ours, dtype=float), np.asarray(theirs, dtype=float)
    if not (left.size and left.shape == right.shape and np.allclose(left, right, rtol, atol)):
        raise BenchmarkError(f"{name}: our answer is {left}, and the baseline's is {right}")


def at_scale(name: str, function: Callable[[], Any], target: Target | None = None) -> Case:
    """The row for the time and the peak memory of a large task."""
    peak = peak_memory(function)
    return Case(name, timed(function, warm=True).seconds, target=target, peak_bytes=peak)


def peak_memory(function: Callable[[], Any]) -> int:
    """The most bytes that a call holds at once, beyond its inputs.

    Tracing sees every allocation of Python, NumPy and numba, even in pages that the process already
    had. Sampling the resident size sees libraries with allocators of their own, such as Arrow.
    """
    return max(_resident_growth(function), _traced_peak(function))


def run_peer(script: str, **inputs: ArrayLike) -> Timed:
    """Runs `benchmarks/peers/<script>.py`, which answers through `exchange.respond`."""
    if not PEER_PYTHON.exists():
        raise BenchmarkError("the peers' environment .venv-peers is missing; run `make bench`")
    with tempfile.TemporaryDirectory() as folder:
        question, reply = Path(folder, "question.npz"), Path(folder, "reply.json")
        np.savez(question, allow_pickle=False, **inputs)
        command = list(map(str, (PEER_PYTHON, "-m", f"benchmarks.peers.{script}", question, reply)))
        run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
        if run.returncode:
            raise BenchmarkError(f"the peer {script} failed:\n{run.stderr}")
        return Timed(**json.loads(reply.read_text()))


def _traced_peak(function: Callable[[], Any]) -> int:
    tracemalloc.start()
    try:
        function()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def _resident_growth(function: Callable[[], Any]) -> int:
    process = psutil.Process()
    sizes = [process.memory_info().rss]
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(0.002):
            sizes.append(process.memory_info().rss)

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        function()
    finally:
        finished.set()
        watcher.join()
    return max(sizes) - sizes[0]
