"""Keeps numba's cache of compiled kernels from going stale.

numba checks a cached kernel against its own file alone, yet a kernel holds the code of every
subkernel that it calls. After an upgrade that changed only a subkernel's file, the old code would
go on running. Here a cached kernel stands only while no file that it imports, however
indirectly, has changed.
"""

import hashlib
import re
from functools import cache
from pathlib import Path

import numba
from numba.core import caching

_ROOT = Path(__file__).parents[3]
_IMPORT = re.compile(r"^from (\.+|(?=workers\.))([\w.]*) import (\([^)]*|.*)", re.MULTILINE)


@cache
def _imported(path: Path) -> list[Path]:
    """The files of the engines that a file imports, as modules or for names in them."""
    found = []
    for dots, module, names in _IMPORT.findall(path.read_text("utf-8")):
        target = (path.parents[len(dots) - 1] if dots else _ROOT).joinpath(*module.split("."))
        found += [target, *(target / name for name in re.findall(r"\w+", names))]
    return [file for stem in found if (file := Path(f"{stem}.py")).is_file()]


@cache
def _digest(path: Path) -> str:
    files = [path]
    for file in files:
        files += [other for other in dict.fromkeys(_imported(file)) if other not in files]
    # A cached kernel imports its module by name, so it must not serve a file that has moved.
    parts = [*(part.encode() for part in path.parts[-3:]), *(file.read_bytes() for file in files)]
    return hashlib.sha256(b"\0".join(parts)).hexdigest()


class _StampedByAllSources:
    _py_file: str

    def get_source_stamp(self) -> str:
        return _digest(Path(self._py_file))


class InChosenFolder(_StampedByAllSources, caching.UserProvidedCacheLocator):
    """The folder that NUMBA_CACHE_DIR names. Installations of any version can share it."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return _digest(Path(py_file))[:24]


class BesideTheSource(_StampedByAllSources, caching.InTreeCacheLocator):
    """`__pycache__`, if it can be written."""


class InUsersCache(_StampedByAllSources, caching.UserWideCacheLocator):
    """The user's own cache folder."""


def guard_cache() -> None:
    """Makes numba try these three places, in its usual order."""
    locators = (InChosenFolder, BesideTheSource, InUsersCache)
    numba.config.CACHE_LOCATOR_CLASSES = ",".join(f"{__name__}.{c.__name__}" for c in locators)
