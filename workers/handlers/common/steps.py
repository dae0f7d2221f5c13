"""Work in steps: a generator that pauses between its stages, and returns its result.

A quick fit passes through more code than the processor's caches hold. A batch therefore takes a few
fits through each stage in turn, while that stage's code is at hand.
"""

from collections.abc import Generator
from typing import TypeVar

T = TypeVar("T")
Steps = Generator[None, None, T]


def finish(steps: Steps[T]) -> T:
    """Runs the steps that are left."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value
