import numpy as np
import pytest

from service.models.correlated_diffusion.inputs import prepare
from service.models.correlated_diffusion.requests import CorrelatedDiffusionCalibrate
from service.schemas.problems import ProblemError
from service.tables.files.inline import from_columns

WIDE = {"time": [0, 1, 2, 3, 4], "A": [1, 2, 4, 3, 5], "B": [2, 1, 3, 5, 4]}


def prepared(columns, **options):
    request = CorrelatedDiffusionCalibrate(data={"columns": columns}, **options)
    return prepare(request, from_columns(columns))


def long(columns):
    cells = [
        (time, name, value)
        for name in list(columns)[1:]
        for time, value in zip(columns["time"], columns[name], strict=True)
        if value is not None
    ]
    return dict(zip(("time", "name", "value"), map(list, zip(*cells, strict=True)), strict=True))


def test_long_and_wide_tables_give_one_panel_and_count_the_steps_that_holes_cost():
    columns = WIDE | {"late": [None, None, 1, 2, 3], "holed": [1, None, 2, None, 3]}
    first, second = prepared(columns), prepared(long(columns))
    assert first.names == second.names
    assert np.array_equal(first.values, second.values, equal_nan=True)
    assert first.steps_left_out == second.steps_left_out == 2
    assert [warning.code for warning in first.warnings] == ["steps_left_out"]


def test_a_date_with_no_value_makes_a_longer_step():
    inputs = prepared(WIDE | {"A": [1, 2, None, 3, 5], "B": [2, 1, None, 5, 4], "C": [None] * 5})
    assert (inputs.names, inputs.steps.tolist()) == (("A", "B"), [1, 2, 1])
    assert inputs.time_column["time"].tolist() == [0, 1, 3, 4]
    assert [warning.code for warning in inputs.warnings] == ["blank_series", "blank_dates"]


def test_repeated_values_are_warned_of():
    assert prepared(WIDE | {"A": [1, 1, 1, 2, 2]}).warnings[0].code == "stale_values"


@pytest.mark.parametrize(
    ("columns", "options", "code", "words"),
    [
        ({"time": WIDE["time"], "value": WIDE["A"]}, {}, "too_few_names", "two series"),
        (
            WIDE | {"A": [1, 2, 3, None, None], "B": [None, None, 3, 5, 4]},
            {},
            "too_little_overlap",
            "No two names",
        ),
        (long(WIDE) | {"time": [0, 1, 2, 3, 4, 0, 1, 2, 2, 4]}, {}, "duplicate_dates", "'B'"),
        (WIDE | {"B": [2, 1, 0, 5, 4]}, {"transform": "log"}, "invalid_value", "row 3"),
        (long(WIDE | {"B": [2, -1, 3, 5, 4]}), {"transform": "log"}, "invalid_value", "row 7"),
        (WIDE | {"B": [2, 1, 1e308, 5, 4]}, {}, "invalid_value", "row 3"),
        (WIDE, {"lag": 3}, "too_few_rows", "at least 6"),
        (WIDE | {"time": [0, 1e-300, 2, 3, 4]}, {}, "duplicate_dates", "Round the times"),
        (
            dict(zip(("time", "code", "value"), long(WIDE).values(), strict=True)),
            {},
            "missing_column",
            "data.roles.name",
        ),
    ],
)
def test_bad_data_is_explained(columns, options, code, words):
    with pytest.raises(ProblemError, match=words) as raised:
        prepared(columns, **options)
    assert raised.value.problem.code == code
