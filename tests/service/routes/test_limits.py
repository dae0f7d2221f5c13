import gzip
import json
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from service.models.kinds import KINDS
from tests.support.calls import QUICK, SLOW, post, refusal, study, submit, upload
from tests.support.service import Api, Store

LIMITS = {
    "max_body_bytes": 50_000,
    "max_rows": 100,
    "max_cells": 250,
    "max_json_depth": 8,
    "max_unpacked_bytes": 100_000,
    "max_simulated_values": 10_000,
    "max_fits": 5,
    "max_queued_jobs": 3,
}


@pytest.fixture(scope="module")
def client():
    """An API with no worker, whose jobs stay queued."""
    with Store() as store, Api(store.url, **LIMITS) as api:
        yield api.client


def inline(rows, columns):
    return QUICK[0], {"data": {"columns": {f"c{k}": [1] * rows for k in range(columns)}}}


def send(client, what):
    if isinstance(what, tuple):
        return post(client, what)
    return client.post("/v1/datasets", content=what)


MONTHLY = {"calibrate": KINDS["structural.batch"].contract.example["calibrate"]}


@pytest.mark.parametrize(
    ("limit", "what"),
    [
        ("max_body_bytes", b"1\n" * 30_000),
        ("max_body_bytes", iter([b"1\n" * 10_000] * 3)),
        ("max_body_bytes", inline(30_000, 1)),
        ("max_rows", b"a,b\n" + b"1,2\n" * 101),
        ("max_rows", inline(101, 1)),
        ("max_cells", b"a,b,c\n" + b"1,2,3\n" * 90),
        ("max_cells", inline(90, 3)),
        ("max_json_depth", (QUICK[0], {"data": [[[[[[[[1]]]]]]]]})),
        ("max_unpacked_bytes", gzip.compress(b"1" * 200_000)),
        ("max_simulated_values", SLOW),
        ("max_fits", study(6)),
        ("max_fits", ("structural.batch", MONTHLY | {"window": {"months": 6}})),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_limit(client, limit, what):
    reply = send(client, what)
    assert refusal(reply) == (413, "limit_exceeded")
    assert f"LATENT_CREDIT_{limit.upper()}" in reply.json()["detail"]


def test_a_body_in_gzip_is_held_to_the_limit_once_unpacked(client):
    packed = {"content": gzip.compress(b" " * 10**7), "headers": {"Content-Encoding": "gzip"}}
    reply = client.post("/v1/structural/calibrate", **packed)
    assert refusal(reply) == (413, "limit_exceeded")
    assert "unpacked" in reply.json()["detail"]


def test_a_table_at_the_limit_is_taken(client):
    dataset = upload(client, b"a,b\n" + b"1,2\n" * 100)
    assert client.get(f"/v1/datasets/{dataset}").json()["rows"] == 100


def test_too_many_unfinished_jobs_get_429_until_one_ends(client):
    jobs = [submit(client, QUICK) for _ in range(3)]
    reply = post(client, QUICK)
    assert refusal(reply) == (429, "too_many_jobs")
    assert reply.headers["retry-after"].isdigit()
    client.post(f"/v1/jobs/{jobs[0]}/cancel")
    submit(client, QUICK)


def test_with_no_worker_it_is_alive_but_not_ready(client):
    assert client.get("/healthz").status_code == 200
    assert refusal(client.get("/readyz")) == (503, "no_worker")


def test_by_default_a_file_may_be_larger_than_a_job(service):
    def reason(path):
        with closing(HTTPConnection(urlsplit(service.url).netloc)) as connection:
            connection.request("POST", path, headers={"Content-Length": str(2**40)})
            return json.load(connection.getresponse())["detail"]

    assert f"the limit is {2**30:,}." in reason("/v1/datasets")
    assert f"the limit is {2**28:,}." in reason("/v1/structural/calibrate")
