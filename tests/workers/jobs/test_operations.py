from service.models.operations import OPERATIONS
from workers.jobs.operations import CAMPAIGNS, SINGLE_JOBS


def test_the_workers_run_exactly_the_operations_that_the_service_offers():
    assert set(CAMPAIGNS) == {name for name, one in OPERATIONS.items() if one.plan}
    assert set(SINGLE_JOBS) == {name for name, one in OPERATIONS.items() if not one.plan}
