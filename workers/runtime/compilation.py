"""Fills the cache of compiled kernels on all cores, ahead of the first start."""

import math
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

from service.models.registry import MODELS
from service.runtime.startup import loading, usable_cores


def compile_engines() -> None:
    # Neighbours in the registry share kernels, so each process takes a run of them.
    run = math.ceil(len(MODELS) / usable_cores())
    processes = math.ceil(len(MODELS) / run)
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn")) as pool:
        list(pool.map(_compile, MODELS, chunksize=run))


def _compile(name: str) -> None:
    with loading():
        from workers.handlers.registry import handler

        handler(MODELS[name])
