"""Runs one calibration, evaluation or simulation."""

from dataclasses import replace
from importlib import import_module
from types import ModuleType

import numpy as np

from service.schemas.model import Model
from service.schemas.problems import ProblemError
from service.schemas.registry import MODELS
from service.schemas.requests import Request
from service.tables.preparation import prepare
from service.tables.table import Table
from workers.engines.common.control import EngineError
from workers.handlers.common import Context, Outcome


def handler(model: Model) -> ModuleType:
    """A model's handler. Importing it compiles its kernels, or loads them from the cache."""
    return import_module(f"workers.handlers.{model.module}")


def warm_up() -> None:
    """Loads every engine, so that no job waits for the compiler."""
    for model in MODELS.values():
        handler(model)


def execute(
    model: Model, verb: str, request: Request, table: Table | None, context: Context
) -> Outcome:
    """The handler's outcome, with the warnings and the settings of its inputs."""
    inputs = None if table is None else prepare(model, request, table)
    arguments = (request, context) if verb == "simulate" else (request, inputs, context)
    try:
        # What is not finite reaches the user as a null with a warning, which NumPy's would not.
        with np.errstate(all="ignore"):
            outcome: Outcome = getattr(handler(model), verb)(*arguments)
    except EngineError as error:
        raise ProblemError(error.code, str(error)) from None
    if inputs is None:
        return outcome
    return replace(
        outcome,
        warnings=[*inputs.warnings, *outcome.warnings],
        settings={**inputs.settings, **outcome.settings},
    )
