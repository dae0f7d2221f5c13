"""Compilation of the recursions that NumPy cannot vectorise.

A `kernel` is compiled, or loaded from the cache, when its module is imported, and only for the
types in its annotations. So once a worker has imported the engines, no request can make it wait
for the compiler. Kernels release the GIL, which lets the worker renew its lease meanwhile.
"""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar, get_args

import numba
from numba.extending import register_jitable

from workers.engines.common.kernel_cache import guard_cache

F = TypeVar("F", bound=Callable[..., Any])

# NumPy's error model gives inf or NaN on a division by zero, which an optimiser can step back from.
_OPTIONS = {"error_model": "numpy"}
_SCALARS = {float: numba.float64, int: numba.int64, bool: numba.boolean}

guard_cache()


def kernel(function: F) -> F:
    """Compiles a function that Python calls. Its array arguments are read-only, of any layout."""
    arguments = inspect.signature(function).parameters.values()
    signature = tuple(_numba_type(argument.annotation) for argument in arguments)
    return numba.njit([signature], cache=True, nogil=True, **_OPTIONS)(function)


def subkernel(function: F) -> F:
    """Marks a function that only kernels call. It is compiled with them, for any types.

    It has no cache of its own. So each cached file has one signature, and processes that compile
    at the same time cannot mix up each other's.
    """
    return register_jitable(**_OPTIONS)(function)


def _numba_type(annotation: Any) -> Any:
    if annotation in _SCALARS:
        return _SCALARS[annotation]
    _, element, dimensions = get_args(annotation)
    return numba.types.Array(getattr(numba, element), dimensions, "A", readonly=True)
