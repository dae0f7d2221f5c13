import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from benchmarks.rig import harness
from benchmarks.rig.harness import BenchmarkError, Case, Target, compare, peak_memory
from benchmarks.rig.table import table
from benchmarks.rig.timing import Timed


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [([1, 2], [1, 2.1]), ([1, 1], [1]), (np.nan, np.nan), (None, None), ([], [])],
)
def test_answers_that_differ_or_say_nothing_fail_the_comparison(ours, theirs):
    with pytest.raises(BenchmarkError, match="Fit: our answer"):
        compare("Fit", Timed(ours, 1.0), "peer", Timed(theirs, 1.0), rtol=1e-3)


def test_a_table_shows_the_ratio_and_neither_targets_nor_empty_columns():
    case = compare("Fit", Timed(1.0, 0.002), "peer", Timed(1.0001, 0.19), rtol=1e-3)
    assert table([case]).splitlines() == [
        "| Case | Ours | Baseline | Its figure | Times better |",
        "|---|--:|---|--:|--:|",
        "| Fit | 2 ms | peer | 190 ms | 95 |",
    ]
    assert table([case], targets=True).endswith("| 95 | 50 times: met |")


def test_a_rate_is_better_higher():
    case = Case("Jobs", 65.0, "jobs/s", "an empty job", 260.0, Target(at_least=100))
    assert case.ratio == 0.25
    assert table([case], targets=True).endswith("at least 100 jobs/s: **missed** |")


@pytest.mark.parametrize("compiled", [False, True])
def test_peak_memory_sees_a_temporary_array(compiled):
    def allocate():
        return np.empty(5_000_000)

    function = numba.njit(allocate) if compiled else allocate
    function()
    assert peak_memory(function) == pytest.approx(40e6, rel=0.1)


def test_a_peer_that_crashes_fails_the_run_with_its_message(monkeypatch):
    monkeypatch.setattr(harness, "PEER_PYTHON", Path(sys.executable))
    with pytest.raises(BenchmarkError, match="No module named"):
        harness.run_peer("absent", values=[1.0])
