"""Keeps numba's cache of compiled kernels from going stale.

numba checks a cached kernel against its own file alone, yet a kernel holds the code of every
subkernel that it calls. After an upgrade that changed only a subkernel's file, the old code would
go on running. Here a cached kernel stands only while no source file of the engines has changed.
"""

import hashlib
from functools import cache
from pathlib import Path

import numba
from numba.core import caching

_ENGINES = Path(__file__).parents[1]


@cache
def _digest() -> bytes:
    sources = (path.read_bytes() for path in sorted(_ENGINES.rglob("*.py")))
    return hashlib.sha256(b"\0".join(sources)).digest()


class _StampedByAllSources:
    def get_source_stamp(self) -> bytes:
        return _digest()


class InChosenFolder(_StampedByAllSources, caching.UserProvidedCacheLocator):
    """The folder that NUMBA_CACHE_DIR names."""


class BesideTheSource(_StampedByAllSources, caching.InTreeCacheLocator):
    """`__pycache__`, if it can be written."""


class InUsersCache(_StampedByAllSources, caching.UserWideCacheLocator):
    """The user's own cache folder."""


def guard_cache() -> None:
    """Makes numba try these three places, in its usual order."""
    locators = (InChosenFolder, BesideTheSource, InUsersCache)
    numba.config.CACHE_LOCATOR_CLASSES = ",".join(f"{__name__}.{c.__name__}" for c in locators)
