"""Loading a process's modules, alike in every process."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


@contextmanager
def loading() -> Iterator[None]:
    """For imports, whose objects live for good and need no search for garbage.

    That search would take a fifth of a start, pause requests afterwards, and unshare the pages of
    forked processes.
    """
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(*usual)
