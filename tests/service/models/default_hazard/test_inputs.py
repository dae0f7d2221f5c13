import numpy as np
import pytest

from service.models.default_hazard.inputs import prepare
from service.models.default_hazard.requests import DefaultHazardCalibrate
from service.tables.files.inline import from_columns
from service.tables.selection.by_value import narrow
from tests.support.results import refusal

YEARS = {"year": [2001, 2002, 2003], "obligors": [100] * 3, "defaults": [1, 5, 2]}
QUARTER_ENDS = np.arange("2000-04", "2005-02", 3, "datetime64[M]").astype("datetime64[D]") - 1
QUARTERS = {"date": QUARTER_ENDS, "spread": np.arange(20.0)}
FIRMS = {"name": list("ABABB"), "year": [2001, 2001, 2002, 2002, 2003], "defaults": [0, 0, 1, 0, 0]}


def read(columns, joined=None, **options):
    data = {"dataset_id": "x", "join": [{"dataset_id": "y"}] if joined else []}
    request = DefaultHazardCalibrate(data=data, **options)
    others = [from_columns(joined)] if joined else []
    return prepare(request, narrow(from_columns(columns), request.data, others))


def codes(inputs):
    return [warning.code for warning in inputs.warnings]


@pytest.mark.parametrize(
    ("lag", "means", "coming"), [(0, [5.5, 9.5, 13.5], [15]), (1, [1.5, 5.5, 9.5], [13.5, 15])]
)
def test_a_joined_covariate_is_its_mean_and_the_forecast_holds_the_last_known(lag, means, coming):
    inputs = read(YEARS, QUARTERS, covariates=["spread"], covariate_lag=lag)
    assert inputs.history.covariates[:, 0].tolist() == means
    assert inputs.paths["spread"].tolist() == coming


def test_a_period_that_a_joined_covariate_misses_is_refused():
    problem = refusal(read, YEARS, QUARTERS, covariates=["spread"], covariate_lag=2)
    assert "'spread' has no value for the period of 2001-12-31" in problem.detail


def test_a_covariate_that_is_joined_by_name_is_each_firms_own():
    dates = ["2001-06-30", "2001-12-31", "2002-06-30", "2001-12-31", "2002-12-31", "2003-03-31"]
    joined = {"name": list("AAABBB"), "date": dates, "x": [1, 3, 7, 10, 20, 30]}
    inputs = read(FIRMS, joined, covariates=["x"])
    assert inputs.history.covariates[:, 0].tolist() == [2, 10, 7, 20, 30]
    assert inputs.cohort.covariates.tolist() == [[30]]


def test_last_trading_days_are_their_months():
    dates = ["2008-05-30", "2008-08-29", "2008-08-31", "2009-02-27"]
    columns = {"date": dates, "name": list("ABCD"), "defaults": [0, 1, 0, 0]}
    inputs = read(columns)
    assert (inputs.periods.years, inputs.row_periods.tolist()) == (0.25, [0, 1, 1, 3])
    assert inputs.periods.date(3) == "2009-02-28"


def test_the_cohort_is_the_last_periods_survivors():
    inputs = read(FIRMS | {"defaults": ["no", "no", "yes", "no", "no"]})
    assert (inputs.cohort.names[0], len(inputs.cohort.obligors), inputs.first) == ("B", 1, 3)


def test_a_period_in_which_only_the_defaults_are_known_yet_is_forecast_and_not_fitted():
    extra = {"name": ["C"], "year": [2003], "defaults": [1]}
    columns = {name: cells + extra[name] for name, cells in FIRMS.items()}
    columns["defaults"][4] = None
    inputs = read(columns)
    assert (inputs.defaults.tolist(), inputs.first) == ([0, 0, 1, 0], 2)
    assert (len(inputs.cohort.obligors), codes(inputs)) == (1, ["outcomes_unknown"])


@pytest.mark.parametrize(
    ("columns", "options", "code"),
    [
        (YEARS | {"defaults": [1, None, 2]}, {}, "blank_outcomes"),
        (YEARS | {"year": [2001, 2002, 2002]}, {}, "cohorts_pooled"),
        (FIRMS | {"x": [1, None, 2, 3, 4]}, {"covariates": ["x"]}, "blank_covariates"),
        (
            {"time": [1, 2, 3, 3.5, 4.5], "obligors": [9] * 5, "defaults": [1] * 5},
            {},
            "sparse_periods",
        ),
    ],
)
def test_a_doubt_about_the_rows_is_a_warning(columns, options, code):
    assert codes(read(columns, **options)) == [code]


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        (FIRMS | {"defaults": [1, 0, 0, 0, 0]}, "rows_after_default"),
        (FIRMS | {"year": [2001, 2001, 2002, 2002, 2002]}, "duplicate_dates"),
        (FIRMS | {"defaults": [0, 0, 2, 0, 0]}, "invalid_value"),
        ({"time": [1, 2, 3.5], "obligors": [9] * 3, "defaults": [1] * 3}, "irregular_periods"),
        (
            {"name": list("ABAB"), "time": [1, 1.25, 2, 2.25], "defaults": [0, 0, 1, 0]},
            "irregular_periods",
        ),
        ({"year": [2001, 2002], "obligors": [9, 9]}, "missing_column"),
    ],
)
def test_rows_that_make_no_history_are_refused(columns, code):
    assert refusal(read, columns).code == code
