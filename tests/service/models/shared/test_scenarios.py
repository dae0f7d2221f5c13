import pytest

from service.models.shared.scenarios import CovariateRange, ScenarioOptions, read_scenarios
from service.tables.files.inline import from_columns
from tests.support.results import refusal

COLUMNS = {
    "scenario": ["base"] * 3 + ["bad"] * 3,
    "date": ["2025-06-30", "2025-12-31", "2026-06-30"] * 2,
    "spread": [1, 2, 3, 4, 6, 5],
}
RANGES = {"spread": CovariateRange(mean=2, lowest=1, highest=5)}


def read(columns=COLUMNS, headers=("spread",), **options):
    request = ScenarioOptions(macro_scenarios={"dataset_id": "x"}, **options)
    return read_scenarios(request, from_columns(columns), headers)


def test_a_period_takes_its_mean_and_then_returns_to_the_samples():
    paths, warnings = read().paths(2024.0, 1.0, 3, RANGES)
    assert paths[..., 0].tolist() == [[1.5, 2.5, 2], [5, 3.5, 2]]
    assert warnings == []


def test_scenarios_keep_their_dates_if_they_cover_today_and_else_are_moved():
    paths, warnings = read().paths(2024.5, 0.25, 3, RANGES)
    assert (paths[0, :, 0].tolist(), warnings) == ([2, 2, 3], [])
    paths, warnings = read().paths(2016.0, 0.25, 3, RANGES)
    assert paths[0, :, 0].tolist() == [1, 1, 2]
    assert [warning.code for warning in warnings] == ["scenarios_shifted"]


def test_a_scenario_far_outside_the_fitted_range_gets_a_warning():
    narrow = {"spread": CovariateRange(mean=2, lowest=1, highest=3)}
    (warning,) = read().paths(None, 1.0, 3, narrow)[1]
    assert "'bad' takes spread to 5" in warning.message
    assert "base" not in warning.message


def test_weights_are_equal_or_by_name_or_in_order():
    assert read().weights.tolist() == [0.5, 0.5]
    assert read(scenario_weights={"Bad": 0.2, "base": 0.8}).weights.tolist() == [0.8, 0.2]
    assert read(scenario_weights=[0.8, 0.2]).weights.tolist() == [0.8, 0.2]
    with pytest.raises(ValueError, match=r"sum to 0\.9"):
        read(scenario_weights=[0.7, 0.2])
    assert "each of 'base', 'bad'" in refusal(read, scenario_weights={"base": 1}).detail


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"spread": [1, 2, 3, 4, None, 5]}, "blank in row 5"),
        ({"date": ["2025-06-30", "2025-06-30", "2026-06-30"] * 2}, "twice in 'base'"),
        ({"scenario": ["base"] * 3 + ["Weighted"] * 3}, "none may be called weighted"),
    ],
)
def test_a_faulty_table_is_refused(change, words):
    assert words in refusal(read, COLUMNS | change).detail


def test_a_covariate_that_the_scenarios_lack_is_named():
    assert "'unemployment'" in refusal(read, headers=["spread", "unemployment"]).detail
