"""A progress bar on stderr, for a job that takes a while in a terminal or a notebook."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

Watcher = Callable[[dict[str, Any]], None]

_WIDTH = 30


@contextmanager
def progress_bar(wanted: bool) -> Iterator[Watcher]:
    """Gives what to call with the job each time that it is found not to have ended."""
    watched = wanted and (sys.stderr.isatty() or "ipykernel" in sys.modules)
    line = ""

    def show(job: dict[str, Any]) -> None:
        nonlocal line
        if watched:
            bar = ("#" * round(_WIDTH * job["progress"])).ljust(_WIDTH)
            line = f"{job['kind']} [{bar}] {job['progress']:4.0%} {job['status']:<8}"
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)
