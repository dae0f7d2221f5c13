import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from service.schemas.problems import ProblemError
from service.schemas.resources.jobs import JobFilter
from service.store.keys import queue
from service.store.pieces import LARGEST_PIECE, Plan


def test_each_job_is_claimed_once_and_in_order(sides):
    submitted = [sides.submit() for _ in range(40)]
    assert sides.tasks.claim("single", "one").job_id == submitted[0]
    with ThreadPoolExecutor(8) as pool:
        claims = list(pool.map(lambda _: sides.tasks.claim("single", "one"), range(60)))
    assert sorted(claim.job_id for claim in claims if claim) == sorted(submitted[1:])


def test_a_lapsed_claim_cannot_write_a_result(sides):
    job = sides.submit()
    first = sides.tasks.claim("single", "one")
    assert sides.lapse(first) == [job]
    assert sides.state(job)["status"] == "queued"
    second = sides.tasks.claim("single", "two")

    assert not sides.tasks.renew(first, 0.5)
    assert not sides.tasks.succeed(first, b"1")
    assert sides.tasks.succeed(second, b"2")
    assert not sides.tasks.succeed(second, b"3")
    assert sides.state(job)["attempts"] == 2
    assert sides.result(job) == b"2"


def test_a_renewed_lease_is_not_taken_back(sides):
    job = sides.submit()
    claim = sides.tasks.claim("single", "one")
    sides.redis.zadd("latent-credit:leases", {claim.task: 0})
    assert sides.tasks.renew(claim, 0.25)
    assert sides.upkeep.sweep(5, reclaim=True) == []
    assert sides.state(job)["progress"] == 0.25


def test_a_lost_message_is_replaced(sides):
    sides.submit()
    sides.redis.delete(queue("single"))
    sides.upkeep.sweep(5, reclaim=False)
    sides.upkeep.sweep(5, reclaim=False)
    assert sides.redis.llen(queue("single")) == 1


def test_a_worker_that_is_told_to_stop_hands_back_only_its_own_and_at_no_cost(sides):
    mine, _ = sides.submit(), sides.submit()
    sides.tasks.claim("single", "one")
    sides.tasks.claim("single", "two")
    assert sides.upkeep.leave(blameless=True) == [mine]
    assert sides.tasks.claim("single", "two").attempt == 1


def test_cancelling_ends_the_claim_and_leaves_only_the_record(sides):
    job = sides.submit(table=b"cells")
    claim = sides.tasks.claim("single", "one")
    sides.wait(sides.jobs.cancel("ann", job))
    assert not sides.tasks.succeed(claim, b"1")
    assert sides.state(job)["status"] == "cancelled"
    assert sides.redis.keys(f"*{job}*") == [f"latent-credit:job:{job}".encode()]


def test_a_table_outlives_its_dataset_until_its_last_job_ends(sides):
    dataset = sides.wait(sides.datasets.add("ann", {}, b"cells", "ab"))["id"]
    for _ in range(2):
        sides.submit(dataset_id=dataset)
    sides.wait(sides.datasets.delete("ann", dataset))
    for _ in range(2):
        claim = sides.tasks.claim("single", "one")
        assert sides.tasks.table(claim) == b"cells"
        sides.tasks.succeed(claim, b"1")
    assert sides.redis.keys(f"*{dataset}*") == []
    with pytest.raises(ProblemError, match="no dataset"):
        sides.submit(dataset_id=dataset)


def test_a_table_expires_with_its_dataset_again_once_no_job_reads_it(sides):
    dataset = sides.wait(sides.datasets.add("ann", {}, b"cells", "ab"))["id"]
    table = f"latent-credit:table:{dataset}"
    deadline = sides.redis.pexpiretime(table)
    sides.submit(dataset_id=dataset)
    assert sides.redis.pexpiretime(table) == -1
    sides.tasks.succeed(sides.tasks.claim("single", "one"), b"1")
    assert sides.redis.pexpiretime(table) == deadline > 0


@pytest.mark.parametrize("total", [1, 15, 100, 20_000])
def test_pieces_hold_each_fit_once_and_none_is_too_large(total):
    pieces = [range(*map(int, name.split("-"))) for name in Plan([{}] * total).pieces]
    assert [fit for piece in pieces for fit in piece] == list(range(total))
    assert max(map(len, pieces)) <= min(LARGEST_PIECE, max(total // 16, 1))


def test_rows_come_back_in_order_however_the_pieces_were_cut(sides):
    fits = [{"replication": k} for k in range(130)]
    job = sides.submit(plan=Plan(fits))
    progress = []
    while claim := sides.tasks.claim("piece", "one"):
        assert sides.tasks.claim("single", "one") is None
        done, rest = claim.piece[:3], claim.piece[3:]
        rows = json.dumps(sides.tasks.fits(claim, done)).encode()
        sides.tasks.complete_piece(claim, done, rows, [rest])
        progress.append(sides.state(job)["progress"])
    assert (progress[0], progress[-1]) == (pytest.approx(3 / 130), 1)
    assert sides.tasks.rows(sides.tasks.claim("single", "one")) == fits


def test_rows_too_large_for_one_part_come_back_whole(sides):
    sides.submit(plan=Plan([{}]))
    claim, rows = sides.tasks.claim("piece", "one"), [{"error": "long " * 500_000}]
    sides.tasks.complete_piece(claim, claim.piece, json.dumps(rows).encode(), [])
    assert sides.tasks.rows(sides.tasks.claim("single", "one")) == rows


def test_a_later_batch_takes_turns_with_a_large_one(sides):
    sides.submit(plan=Plan([{}] * 10_000))
    small = sides.submit(plan=Plan([{}] * 2))
    assert [sides.tasks.claim("piece", "one").job_id for _ in range(5)].count(small) == 2


def test_pages_hold_each_match_once_past_any_number_of_others(sides):
    wanted = []
    for k in range(1200):
        job = sides.submit()
        if k % 550 == 0:
            sides.wait(sides.jobs.cancel("ann", job))
            wanted.insert(0, job)
    first = sides.wait(sides.jobs.page("ann", 2, None, JobFilter(**{"status": "cancelled"})))
    last = sides.wait(
        sides.jobs.page("ann", 2, first["next_cursor"], JobFilter(**{"status": "cancelled"}))
    )
    assert [job["id"] for job in first["jobs"] + last["jobs"]] == wanted
    assert last["next_cursor"] is None


def test_a_record_of_a_later_release_is_refused_not_misread(sides):
    job = sides.submit()
    sides.redis.hset(f"latent-credit:job:{job}", "format", 99)
    with pytest.raises(ProblemError, match="format 99"):
        sides.state(job)
