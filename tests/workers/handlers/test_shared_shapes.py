"""What models have in common is alike in all of them, since clients treat it alike."""

from collections import defaultdict

import pytest

from service.models.kinds import KINDS
from tests.support.results import codes
from tests.support.runs import run

POSITIONS = [{"name": name, "exposure": size} for name, size in (("A", 1), ("B", 2))]
LOSSES = {
    "joint-default": {},
    "correlated-diffusion": {},
    "cds-index": {"portfolio": POSITIONS},
    "rating-migration": {},
}
REGIMES = ["cds-index", "rating-migration", "counting-process"]


def example(kind, **fields):
    return run(kind, KINDS[kind].contract.example | fields)


@pytest.mark.parametrize("model", LOSSES)
def test_a_loss_reports_its_scenarios_and_warns_when_they_are_too_few(model):
    enough, few = (
        example(f"{model}.evaluate", scenarios=count, **LOSSES[model]) for count in (10_000, 9_000)
    )
    assert "few_scenarios" not in codes(enough)
    assert "few_scenarios" in codes(few)
    assert few["provenance"]["settings"]["scenarios"] == 9_000
    assert few["tables"]["loss"]["level"] == [0.95, 0.99, 0.999]


@pytest.mark.parametrize(("draws", "scenarios"), [(1, 100_000), (2_400, 41_000), (1e9, 1_000)])
def test_the_default_number_of_scenarios_falls_with_their_cost(draws, scenarios):
    kind = KINDS["cds-index.evaluate"]
    assert kind.validate(kind.contract.example).applied_scenarios(draws) == scenarios


@pytest.mark.parametrize("model", REGIMES)
def test_todays_regime_is_the_same_in_the_summary_the_path_and_the_regimes(model):
    result = example(f"{model}.calibrate")
    tables, stress = result["tables"], result["summary"]["stress_probability"]
    assert tables["path"]["filtered_stress_probability"][-1] == stress
    assert tables["regimes"]["probability"][-1] == stress
    assert sum(tables["regimes"]["stationary_probability"]) == pytest.approx(1)


@pytest.mark.parametrize("model", REGIMES)
def test_a_belief_that_is_only_the_long_run_law_gets_a_warning(model):
    kind = f"{model}.evaluate"
    parameters = KINDS[kind].contract.example["parameters"]
    for initial, warned in ((None, True), ([0.1, 0.9], False)):
        result = run(kind, {"parameters": parameters | {"initial": initial}})
        assert ("through_the_cycle" in codes(result)) == warned


@pytest.mark.parametrize("model", REGIMES[1:])
def test_a_starting_law_that_could_pass_for_todays_belief_gets_a_warning(model):
    assert "initial_is_not_today" in codes(example(f"{model}.calibrate", initial="estimated"))
    assert "initial_is_not_today" not in codes(example(f"{model}.calibrate"))


def test_a_figure_has_one_type_in_every_summary():
    types = defaultdict(set)
    for kind in KINDS.values():
        for name, field in kind.contract.summary.model_fields.items():
            types[name].add(field.annotation)
    assert {name: found for name, found in types.items() if len(found) > 1} == {}
