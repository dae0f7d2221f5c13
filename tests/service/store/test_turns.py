import pytest

from service.store.pieces import Plan

LANES = {"single": {}, "piece": {"plan": Plan([{}] * 3)}}


def served(sides, lane, count):
    return "".join(sides.tasks.claim(lane, "one").text("owner")[0] for _ in range(count))


@pytest.mark.parametrize("lane", LANES)
def test_a_newcomer_is_served_next_and_then_owners_alternate(sides, lane):
    for _ in range(20):
        sides.submit("ann", **LANES[lane])
    assert served(sides, lane, 2) == "aa"
    for _ in range(3):
        sides.submit("bob", **LANES[lane])
    assert served(sides, lane, 6) == "bababa"


def test_owners_who_send_one_job_at_a_time_cannot_starve_one_with_many(sides):
    for owner in ["ann"] * 10 + ["bob", "cy"]:
        sides.submit(owner)
    order = []
    for _ in range(9):
        order.append(owner := sides.tasks.claim("single", "one").text("owner"))
        if owner != "ann":
            sides.submit(owner)
    assert order == ["ann", "bob", "cy"] * 3


def test_cancelled_jobs_leave_no_debt_and_no_entry(sides):
    for job in [sides.submit("ann") for _ in range(5)]:
        sides.wait(sides.jobs.cancel("ann", job))
    assert sides.redis.keys("*waiting*") == []
    for owner in ("bob", "bob", "ann"):
        sides.submit(owner)
    assert sorted(served(sides, "single", 2)) == ["a", "b"]


@pytest.mark.parametrize("swept", [False, True])
def test_tasks_that_format_1_left_waiting_keep_their_order_and_take_turns(sides, swept):
    jobs = [sides.submit(owner) for owner in ("ann", "ann", "ann", "bob")]
    sides.redis.delete(*sides.redis.keys("*waiting:single:*"), "latent-credit:turns:single")
    if swept:
        jobs.append(sides.submit("ann"))
        sides.upkeep.sweep(5, reclaim=False)
    claimed = [sides.tasks.claim("single", "one").job_id for _ in jobs]
    assert claimed == [jobs[0], jobs[3], jobs[1], jobs[2], *jobs[4:]]
