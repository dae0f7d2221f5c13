"""Runs one calibration, evaluation or simulation."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from service.models.model import Model
from service.models.shared.inputs import Inputs
from service.schemas.problems import ProblemError
from service.schemas.requests import Request
from service.tables.core.table import Table
from workers.engines.common.control import EngineError
from workers.handlers.common.outcome import Context, Outcome
from workers.handlers.common.steps import Steps, finish
from workers.handlers.registry import handler


def calibrate(model: Model, request: Request, table: Table | None, context: Context) -> Outcome:
    with engine_errors():
        return finish(calibrating(model, request, table, context))


def evaluate(model: Model, request: Request, table: Table | None, context: Context) -> Outcome:
    with engine_errors():
        return finish(evaluating(model, request, table, context))


def simulate(model: Model, request: Request, table: Table | None, context: Context) -> Outcome:
    with engine_errors():
        return handler(model).simulate(request, context)


def calibrating(
    model: Model, request: Request, table: Table | None, context: Context
) -> Steps[Outcome]:
    assert table is not None
    return fitting(model, request, model.prepare(request, table), context)


def fitting(model: Model, request: Request, inputs: Inputs, context: Context) -> Steps[Outcome]:
    """A calibration on inputs that are already prepared."""
    return _steps(handler(model).calibrate, request, inputs, context)


def evaluating(
    model: Model, request: Request, table: Table | None, context: Context
) -> Steps[Outcome]:
    inputs = None if table is None else model.prepare(request, table)
    return _steps(handler(model).evaluate, request, inputs, context)


@contextmanager
def engine_errors() -> Iterator[None]:
    """Makes an engine's refusal the job's."""
    try:
        # What is not finite reaches the user as a null with a warning, which NumPy's would not.
        with np.errstate(all="ignore"):
            yield
    except EngineError as error:
        raise ProblemError(error.code, str(error)) from None


def _steps(
    run: Callable[..., Outcome | Steps[Outcome]],
    request: Request,
    inputs: Inputs | None,
    context: Context,
) -> Steps[Outcome]:
    """The handler's outcome, with the warnings and the settings of its inputs."""
    yield
    begun = run(request, inputs, context)
    outcome = begun if isinstance(begun, Outcome) else (yield from begun)
    yield
    if inputs is None:
        return outcome
    warnings = [*inputs.warnings, *outcome.warnings]
    return outcome.with_notes(warnings, {**inputs.settings, **outcome.settings})
