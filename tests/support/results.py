"""The parts of a job's result, or its refusal, in the shapes that tests look at."""

import pytest

from service.schemas.problems import ProblemError


def estimates(result):
    return {estimate["name"]: estimate for estimate in result["estimates"]}


def warnings(result):
    return {warning["code"]: warning["message"] for warning in result["warnings"]}


def codes(result):
    return [warning["code"] for warning in result["warnings"]]


def rows_of(table):
    return [dict(zip(table, cells, strict=True)) for cells in zip(*table.values(), strict=True)]


def refusal(operation, *arguments, **fields):
    """The problem that a call raises."""
    with pytest.raises(ProblemError) as caught:
        operation(*arguments, **fields)
    return caught.value.problem
