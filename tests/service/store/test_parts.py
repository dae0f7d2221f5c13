import numpy as np
import pytest
import redis

from service.schemas.problems import ProblemError
from service.store import parts
from service.store.parts import PART_BYTES
from service.store.pieces import Plan


def noise(size):
    return np.random.default_rng(size).bytes(size)


@pytest.fixture
def strict(sides):
    """A store that takes 2 MiB for one value, in place of 512 MB."""
    sides.redis.config_set("proto-max-bulk-len", 2 * PART_BYTES)
    yield sides
    sides.redis.config_set("proto-max-bulk-len", 2**29)


@pytest.mark.parametrize("size", [9000, PART_BYTES, PART_BYTES + 1, 5 * PART_BYTES])
def test_every_value_of_a_job_may_pass_the_stores_limit_for_one(strict, size):
    value = b"\0" + noise(size - 1)
    text = noise(size).hex()[:size].encode()
    job = strict.submit(table=value, sent=text, request=text, attached={"book": value})
    assert {strict.redis.ttl(name) for name in strict.redis.keys(f"*{job}*")} == {-1}
    claim = strict.tasks.claim("single", "one")
    assert strict.tasks.record(claim)["request"] == text
    assert strict.tasks.table(claim) == strict.tasks.attached(claim, "book") == value
    assert strict.tasks.succeed(claim, text)
    assert strict.result(job) == text
    sent, *_ = strict.wait(strict.jobs.request(strict.state(job)))
    assert (sent.size, strict.wait(sent.read())) == (size, text)
    assert strict.redis.keys(f"*{job}*") == [f"latent-credit:job:{job}".encode()]


def test_so_may_a_dataset_and_a_batchs_slice(strict):
    value = noise(3 * PART_BYTES)
    dataset = strict.wait(strict.datasets.add("ann", {}, value, "ab"))["id"]
    assert strict.wait(strict.datasets.parts(dataset)) == [(value, [])]
    assert strict.redis.ttl(f"latent-credit:table:{dataset}") > 3600
    strict.submit(dataset_id=dataset)
    assert strict.tasks.table(strict.tasks.claim("single", "one")) == value


@pytest.mark.parametrize("size", [1000, PART_BYTES // 2, 3 * PART_BYTES + 5])
def test_any_spans_of_a_table_can_be_read_alone(strict, size):
    value = noise(size)
    strict.submit(table=value, plan=Plan([{}]))
    spans = [
        slice(0, 12),
        slice(12, size // 3),
        slice(size // 3 + 1, size - 1),
        slice(size - 1, size),
    ]
    found = strict.tasks.table_spans(strict.tasks.claim("piece", "one"), spans)
    assert list(found) == [value[span] for span in spans]


def test_a_result_is_stored_in_half_its_size(sides):
    job = sides.submit()
    result = str(np.random.default_rng(1).random(5000).tolist()).encode()
    sides.tasks.succeed(sides.tasks.claim("single", "one"), result)
    assert sides.redis.hstrlen(f"latent-credit:job:{job}", "result") < len(result) / 2


def test_a_large_result_of_format_1_is_read_whole(sides):
    job = sides.submit()
    sides.tasks.succeed(sides.tasks.claim("single", "one"), b"1")
    sides.redis.hset(f"latent-credit:job:{job}", "result", b"7" * 3 * PART_BYTES)
    assert sides.result(job) == b"7" * 3 * PART_BYTES


def test_a_large_job_that_is_refused_leaves_nothing(sides):
    with pytest.raises(ProblemError, match="no dataset"):
        sides.submit(dataset_id="0" * 32, sent=noise(2 * PART_BYTES))
    assert sides.redis.keys() == []


def test_a_write_that_lost_a_part_on_its_way_is_not_accepted(sides, monkeypatch):
    sides.submit()
    claim, writes = sides.tasks.claim("single", "one"), parts.writes
    monkeypatch.setattr(parts, "writes", lambda fields: list(writes(fields))[1:])
    with pytest.raises(redis.ConnectionError):
        sides.submit(table=noise(6 * PART_BYTES))
    with pytest.raises(redis.ConnectionError):
        sides.tasks.succeed(claim, noise(6 * PART_BYTES))
    assert sides.state(claim.job_id)["status"] == "running"
    assert sides.redis.zcard("latent-credit:jobs:ann") == 1
