"""Fills the cache of compiled kernels on all cores, ahead of the first start."""

import logging
import math
import multiprocessing
import os
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager

import numba

from service.models.registry import MODELS
from service.runtime.startup import loading, usable_cores
from workers.engines.common import kernel_cache

_NOWHERE = (
    "Neither the installation nor the home folder can hold the compiled engines. "
    "Set NUMBA_CACHE_DIR to a folder that can be written."
)

logger = logging.getLogger(__name__)


@contextmanager
def somewhere_to_compile() -> Iterator[None]:
    """Lends numba a temporary folder, if it has no other in which it may write."""
    if _has_cache():
        yield
        return
    try:
        folder = tempfile.TemporaryDirectory(prefix="latent-credit-")
    except OSError:
        sys.exit(_NOWHERE)
    logger.warning("%s Until then they are compiled at every start.", _NOWHERE)
    with folder:
        os.environ["NUMBA_CACHE_DIR"] = folder.name
        numba.config.reload_config()
        yield


def compile_engines() -> None:
    if not _has_cache():
        sys.exit(_NOWHERE)
    # Neighbours in the registry share kernels, so each process takes a run of them.
    run = math.ceil(len(MODELS) / usable_cores())
    processes = math.ceil(len(MODELS) / run)
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn")) as pool:
        list(pool.map(_compile, MODELS, chunksize=run))


def _has_cache() -> bool:
    places = kernel_cache.InChosenFolder, kernel_cache.BesideTheSource, kernel_cache.InUsersCache
    sample = kernel_cache.guard_cache
    return any(place.from_function(sample, kernel_cache.__file__) for place in places)


def _compile(name: str) -> None:
    with loading():
        from workers.handlers.registry import handler

        handler(MODELS[name])
