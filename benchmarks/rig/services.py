"""Whole services to measure: the earlier release as a baseline, and any one's memory."""

from contextlib import suppress

import psutil

from benchmarks.rig.harness import ROOT, BenchmarkError
from tests.support.release import FORMAT_1, export_release
from tests.support.service import Service

RELEASE = "release 0.1"
# Kept between runs, with its compiled engines.
_FOLDER = ROOT / ".venv-release"


def released_service(workers: int) -> Service:
    _FOLDER.mkdir(exist_ok=True)
    if not (_FOLDER / "service").exists() and not export_release(_FOLDER):
        raise BenchmarkError(f"the baseline is commit {FORMAT_1}, which this checkout lacks")
    service = Service(workers=workers)
    service.environment["PYTHONPATH"] = str(_FOLDER)
    service.environment.pop("NUMBA_CACHE_DIR", None)
    return service


def memory_of(service: Service) -> int:
    """The bytes of all its processes, the store's too, with shared pages counted once."""
    top, size = psutil.Process(service.pid), 0
    for process in (top, *top.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            size += process.memory_full_info().pss
    return size
