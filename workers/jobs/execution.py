"""Runs one calibration, evaluation or simulation."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from service.models.model import Model
from service.models.shared.inputs import Inputs
from service.schemas.problems import ProblemError
from service.schemas.requests import Request
from service.tables.core.table import Table
from workers.engines.common.control import EngineError
from workers.handlers.common.outcome import Context, Outcome
from workers.handlers.registry import handler


def calibrate(model: Model, request: Request, table: Table | None, context: Context) -> Outcome:
    assert table is not None
    return fit(model, request, model.prepare(request, table), context)


def fit(model: Model, request: Request, inputs: Inputs, context: Context) -> Outcome:
    """A calibration on inputs that are already prepared."""
    return _outcome(lambda: handler(model).calibrate(request, inputs, context), inputs)


def evaluate(model: Model, request: Request, table: Table | None, context: Context) -> Outcome:
    inputs = None if table is None else model.prepare(request, table)
    return _outcome(lambda: handler(model).evaluate(request, inputs, context), inputs)


def simulate(model: Model, request: Request, table: Table | None, context: Context) -> Outcome:
    return _outcome(lambda: handler(model).simulate(request, context), None)


@contextmanager
def engine_errors() -> Iterator[None]:
    """Makes an engine's refusal the job's."""
    try:
        # What is not finite reaches the user as a null with a warning, which NumPy's would not.
        with np.errstate(all="ignore"):
            yield
    except EngineError as error:
        raise ProblemError(error.code, str(error)) from None


def _outcome(run: Callable[[], Outcome], inputs: Inputs | None) -> Outcome:
    """The handler's outcome, with the warnings and the settings of its inputs."""
    with engine_errors():
        outcome = run()
    if inputs is None:
        return outcome
    return replace(
        outcome,
        warnings=[*inputs.warnings, *outcome.warnings],
        settings={**inputs.settings, **outcome.settings},
    )
