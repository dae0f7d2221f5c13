"""Runs one calibration, evaluation or simulation."""

from collections.abc import Iterator
from contextlib import contextmanager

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
    with engine_errors():
        return fitted(model, request, model.prepare(request, table), context)


def evaluate(model: Model, request: Request, table: Table | None, context: Context) -> Outcome:
    with engine_errors():
        inputs = None if table is None else model.prepare(request, table)
        return evaluated(model, request, inputs, context)


def simulate(model: Model, request: Request, table: Table | None, context: Context) -> Outcome:
    with engine_errors():
        return handler(model).simulate(request, context)


def fitted(model: Model, request: Request, inputs: Inputs | None, context: Context) -> Outcome:
    """A calibration on inputs that are already prepared."""
    return with_inputs(handler(model).calibrate(request, inputs, context), inputs)


def evaluated(model: Model, request: Request, inputs: Inputs | None, context: Context) -> Outcome:
    return with_inputs(handler(model).evaluate(request, inputs, context), inputs)


def quietly() -> np.errstate:
    """What is not finite reaches the user as a null with a warning, which NumPy's would not."""
    return np.errstate(all="ignore")


@contextmanager
def engine_errors() -> Iterator[None]:
    """Makes an engine's refusal the job's."""
    try:
        with quietly():
            yield
    except EngineError as error:
        raise ProblemError(error.code, str(error)) from None


def with_inputs(outcome: Outcome, inputs: Inputs | None) -> Outcome:
    """A handler's outcome, with the warnings and the settings of its inputs."""
    if inputs is None:
        return outcome
    warnings = [*inputs.warnings, *outcome.warnings]
    return outcome.with_notes(warnings, {**inputs.settings, **outcome.settings})
