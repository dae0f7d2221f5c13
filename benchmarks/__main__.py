"""Runs the named benchmarks, or all of them, and prints a Markdown table for each."""

import argparse
import os
import pkgutil
import platform
import sys
import time
import traceback
from importlib import import_module
from typing import Any

import psutil

import benchmarks
from benchmarks.rig.harness import BenchmarkError, Case
from benchmarks.rig.table import table


def main() -> int:
    modules = pkgutil.iter_modules(benchmarks.__path__)
    known = [m.name for m in modules if not m.ispkg and m.name != "__main__"]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(known)}")
    parser.add_argument("--targets", action="store_true", help="also show each case's target")
    arguments = parser.parse_args()
    names = [name.replace("-", "_") for name in arguments.names] or known
    if unknown := sorted(set(names) - set(known)):
        parser.error(f"no benchmark is named {', '.join(unknown)}; choose from {', '.join(known)}")

    print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}"
    )
    passed = [_run(name, arguments.targets) for name in names]
    return int(not all(passed))


def _run(name: str, targets: bool) -> bool:
    """Prints a benchmark's table, or as much of it as was measured. False if it failed."""
    print(f"\n### {name}\n", flush=True)
    cases: list[Case] = []
    failure, start, before = None, time.monotonic(), psutil.cpu_times()
    try:
        for case in import_module(f"benchmarks.{name}").cases():
            cases.append(case)
    except BenchmarkError as error:
        failure = str(error)
    except Exception:
        failure = traceback.format_exc()
    if cases:
        print(table(cases, targets=targets))
    if failure:
        print(f"\nFailed: {failure}", file=sys.stderr)
    seconds, stolen = time.monotonic() - start, _stolen(before, psutil.cpu_times())
    print(f"\nIt took {seconds:.0f} s. Withheld by the host: {stolen:.0%}.", flush=True)
    return failure is None


def _stolen(before: Any, after: Any) -> float:
    """The share of the time it wanted that a virtual machine lost to its neighbours."""
    used = {
        state: getattr(after, state, 0) - getattr(before, state, 0)
        for state in ("user", "nice", "system", "steal")
    }
    return float(used["steal"] / max(sum(used.values()), 1e-9))


if __name__ == "__main__":
    sys.exit(main())
