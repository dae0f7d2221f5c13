"""What every process does alike at its start: counting its cores, and loading its modules."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def usable_cores() -> int:
    """The cores that this process may use, which in a container can be few of the machine's."""
    usable = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return usable or 1


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """For work that makes many objects and little garbage, such as the rows of a large batch."""
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@contextmanager
def loading() -> Iterator[None]:
    """For imports, whose objects live for good and need no search for garbage.

    That search would take a fifth of a start, pause requests afterwards, and unshare the pages of
    forked processes.
    """
    with collecting_seldom():
        try:
            yield
        finally:
            gc.freeze()
