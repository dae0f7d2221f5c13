from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.calls import QUICK, WAIT, post, refusal, upload
from tests.support.service import Api

FILE = b"a,b\n" + b"1,2\n" * 1000
FULL = (413, "quota_exceeded")


@pytest.fixture(scope="module")
def client(service):
    keys = ",".join(f"quota-{name}:{name}" for name in ("ann", "bob", "cy", "dee"))
    with Api(service.redis_url, api_keys=keys, max_stored_bytes=100_000) as api:
        yield api.client


def key(name):
    return {"Authorization": f"Bearer {name}"}


def fill(client, headers):
    """The datasets that fit."""
    datasets = []
    while (reply := client.post("/v1/datasets", content=FILE, headers=headers)).is_success:
        datasets.append(reply.json()["id"])
        assert len(datasets) < 6
    assert refusal(reply) == FULL
    assert "LATENT_CREDIT_MAX_STORED_BYTES" in reply.json()["detail"]
    return datasets


def test_past_its_quota_an_owner_loses_nothing_and_can_make_room(client):
    ann = key("ann")
    datasets = fill(client, ann)
    assert len(datasets) == 4
    while (reply := post(client, QUICK, ann | WAIT)).is_success:
        assert reply.json()["status"] == "succeeded"
    assert refusal(reply) == FULL
    assert len(client.get("/v1/datasets", headers=ann).json()["datasets"]) == 4
    upload(client, FILE, key("bob"))
    for dataset in datasets[:2]:
        client.delete(f"/v1/datasets/{dataset}", headers=ann)
    upload(client, FILE, ann)


def test_uploads_that_arrive_together_cannot_pass_the_quota(client):
    def send(_):
        return client.post("/v1/datasets", content=FILE, headers=key("dee")).status_code

    with ThreadPoolExecutor(16) as pool:
        assert sorted(pool.map(send, range(16))) == [201] * 4 + [413] * 12


def test_what_only_a_kept_calibration_holds_counts_until_that_is_deleted(client):
    cy, (kind, body) = key("cy"), QUICK
    rows = b"".join(b"%d,%d\n" % (k, 9 + k % 3) for k in range(1000))
    dataset = upload(client, b"time,equity\n" + rows, cy)
    job = post(client, (kind, body | {"data": {"dataset_id": dataset}, "tables": []}), cy | WAIT)
    client.put("/v1/calibrations/book", json={"job_id": job.json()["id"]}, headers=cy)
    for path in (f"/v1/jobs/{job.json()['id']}", f"/v1/datasets/{dataset}"):
        assert client.delete(path, headers=cy).status_code == 204
    assert len(fill(client, cy)) == 3
    client.delete("/v1/calibrations/book", headers=cy)
    assert len(fill(client, cy)) == 1


def test_the_metrics_show_the_stores_memory(service):
    lines = dict(line.rsplit(" ", 1) for line in service.client.get("/metrics").text.splitlines())
    used, limit = (float(lines[f"latent_credit_store_memory{x}_bytes"]) for x in ("", "_limit"))
    assert 0 < used < limit == 2**32
