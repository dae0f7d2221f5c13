"""Hands a table to its model's `prepare`."""

from importlib import import_module

from service.schemas.model import Model
from service.schemas.requests import Request
from service.tables.inputs.common import Inputs
from service.tables.table import Table


def prepare(model: Model, request: Request, table: Table) -> Inputs:
    """The arrays that the model's handler takes, or the refusal of the data."""
    inputs: Inputs = import_module(f"service.tables.inputs.{model.module}").prepare(request, table)
    return inputs
