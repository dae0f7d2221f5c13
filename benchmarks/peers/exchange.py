"""The peer's end of `harness.run_peer`: arrays come in one file, and the answer goes in another."""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.rig.timing import timed


def respond(prepare: Callable[..., Callable[[], Any]]) -> None:
    """Times the call that `prepare(**inputs)` returns, so that reshaping the data is not counted.

    The call returns numbers: one, or a list or an array of them.
    """
    question, reply = map(Path, sys.argv[1:])
    with np.load(question) as arrays:
        inputs = {name: array if array.ndim else array.item() for name, array in arrays.items()}
    run = timed(prepare(**inputs))
    answer = np.asarray(run.answer, dtype=float).tolist()
    reply.write_text(json.dumps({"answer": answer, "seconds": run.seconds}))
