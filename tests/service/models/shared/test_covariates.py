import numpy as np
import pytest

from service.models.shared.covariates import Series, calendar_years, period_means
from service.schemas.problems import ProblemError

QUARTERS = Series("spread", 2007 + np.arange(1, 9) / 4, np.arange(1.0, 9))


def test_a_year_bears_the_number_of_its_end():
    dates = np.array(["2008-03-31", "2008-12-31"], "datetime64[D]")
    assert calendar_years(dates).tolist() == [2007.25, 2008.0]


def test_a_year_takes_the_mean_of_its_quarters():
    assert QUARTERS.means(np.array([2007.0, 2008, 2009])).tolist() == [2.5, 6.5]


def test_a_month_takes_its_quarter_or_else_the_last_that_was_known():
    months = 2007 + np.arange(-1, 10) / 12
    means = QUARTERS.until(2007.7).means(months)
    np.testing.assert_array_equal(means, [np.nan, 1, 1, 1, 2, 2, 2, 2, 2, np.nan])


def test_a_period_that_no_value_covers_is_refused():
    with pytest.raises(ProblemError, match="no value for the period of 2010"):
        period_means(QUARTERS, np.array([2008.0, 2009, 2010]), np.array([2009.0, 2010]))
