"""Fills the cache of compiled kernels on all cores, ahead of the first start."""

import math
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor

from service.schemas.registry import MODELS
from service.schemas.startup import loading


def compile_engines() -> None:
    # Neighbours in the registry share kernels, so each process takes a run of them.
    run = math.ceil(len(MODELS) / (os.cpu_count() or 1))
    processes = math.ceil(len(MODELS) / run)
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn")) as pool:
        list(pool.map(_compile, MODELS, chunksize=run))


def _compile(name: str) -> None:
    with loading():
        from workers.execution import handler

        handler(MODELS[name])
