"""Runs the named benchmarks, or all of them, and prints a Markdown table for each."""

import argparse
import os
import pkgutil
import platform
import sys
from importlib import import_module
from typing import Any

import psutil

import benchmarks
from benchmarks.harness import BenchmarkError
from benchmarks.table import HEADER, row

_MACHINERY = {
    "__main__",
    "caller",
    "empty_worker",
    "harness",
    "peers",
    "table",
    "timing",
    "validation",
}


def main() -> int:
    known = sorted(
        {module.name for module in pkgutil.iter_modules(benchmarks.__path__)} - _MACHINERY
    )
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(known)}")
    names = [name.replace("-", "_") for name in parser.parse_args().names] or known
    if unknown := sorted(set(names) - set(known)):
        parser.error(f"no benchmark is named {', '.join(unknown)}; choose from {', '.join(known)}")

    print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}"
    )
    failed = False
    for name in names:
        print(f"\n### {name}\n\n{HEADER}", flush=True)
        before = psutil.cpu_times()
        try:
            for case in import_module(f"benchmarks.{name}").cases():
                print(row(case), flush=True)
        except BenchmarkError as error:
            print(f"\nFailed: {error}", file=sys.stderr)
            failed = True
        print(f"\nWithheld by the host: {_stolen(before, psutil.cpu_times()):.0%} of the CPU time.")
    return int(failed)


def _stolen(before: Any, after: Any) -> float:
    """The share of the time it wanted that a virtual machine lost to its neighbours."""
    used = {
        state: getattr(after, state, 0) - getattr(before, state, 0)
        for state in ("user", "nice", "system", "steal")
    }
    return float(used["steal"] / max(sum(used.values()), 1e-9))


if __name__ == "__main__":
    sys.exit(main())
