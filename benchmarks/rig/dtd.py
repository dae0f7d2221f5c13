"""R's DtD, the fastest peer of `structural`: timed where it is installed, and else as stated."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.rig.harness import ROOT, BenchmarkError, require_agreement

ROWS = 1000
# Measured once on the machine of docs/benchmarks.md, for a fit of so many rows.
STATED_SECONDS = 0.106


def dtd_baseline(volatility: float, **columns: ArrayLike) -> tuple[str, float]:
    """Its name and seconds for a firm's `time`, `equity`, `debt` and `rate`. A timed fit must find
    the `volatility` that we did."""
    if not shutil.which("Rscript") or _rscript("-e", "library(DtD)").returncode:
        return "R's DtD, as stated", STATED_SECONDS
    with tempfile.TemporaryDirectory() as folder:
        file, rows = Path(folder, "firm.csv"), np.column_stack(list(columns.values()))
        np.savetxt(file, rows, delimiter=",", header=",".join(columns), comments="")
        run = _rscript(ROOT / "benchmarks" / "peers" / "dtd.R", file)
    if run.returncode:
        raise BenchmarkError(f"the peer DtD failed:\n{run.stderr}")
    theirs, seconds = map(float, run.stdout.split())
    require_agreement("DtD's volatility", volatility, theirs, rtol=0.01)
    return "R's DtD", seconds


def _rscript(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["Rscript", *arguments], capture_output=True, text=True, check=False)
