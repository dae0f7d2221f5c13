"""Large bodies and results: what they cost the API, and its other callers."""

import gzip
import io
import json
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urlsplit

import httpx
import numpy as np
import psutil
import pyarrow.parquet
import pytest
import redis

from service.models.kinds import KINDS
from tests.support.calls import QUICK, WAIT, post, refusal, result, upload
from tests.support.service import Api, Service, wait_for


def simulated(client, steps):
    """The path of a job whose result has about 60 bytes a step, and the job."""
    body = KINDS["structural.simulate"].contract.example | {"steps": steps, "seed": 1}
    body["periods_per_year"] = steps
    job = post(client, ("structural.simulate", body), WAIT | {"Accept-Encoding": "identity"}).json()
    assert job.get("status") == "succeeded", job
    return f"/v1/jobs/{job['id']}", job


def begin(url, head):
    """A connection on which a request has begun."""
    connection = socket.create_connection(("127.0.0.1", urlsplit(url).port))
    connection.sendall(f"{head}\r\nHost: localhost\r\n\r\n".encode())
    return connection


def peak_growth(pid, work):
    process = psutil.Process(pid)
    sizes = [process.memory_info().rss]
    with ThreadPoolExecutor(1) as pool:
        done = pool.submit(work)
        while not done.done():
            sizes.append(process.memory_info().rss)
            time.sleep(0.005)
    done.result()
    return max(sizes) - sizes[0]


def test_a_result_of_several_parts_arrives_whole_in_each_form(service):
    path, job = simulated(service.client, 30_000)
    for encoding in ("gzip", "identity"):
        reply = service.client.get(path, headers={"Accept-Encoding": encoding})
        assert reply.json() == job and len(reply.content) > 2**20
    assert service.client.get(f"{path}/tables/latent.csv").text.count("\n") == 30_002


def test_callers_who_are_slow_to_send_hold_no_turn(service):
    with ExitStack() as stack:
        for _ in range(3):
            slow = begin(service.url, "POST /v1/datasets HTTP/1.1\r\nContent-Length: 9000000")
            stack.enter_context(slow).sendall(b"1\n" * 2**20)
        assert upload(service.client, gzip.compress(b"a,b\n1,2\n"))


@pytest.mark.slow
def test_a_download_stops_when_its_caller_leaves(service):
    path, _ = simulated(service.client, 300_000)
    small = post(service.client, QUICK, WAIT).json()["id"]
    with Api(service.redis_url) as api:
        renderers = psutil.Process(api.pid).children
        with ExitStack() as stack:
            for _ in range(6):
                stack.enter_context(begin(api.url, f"GET {path}/workbook.xlsx HTTP/1.1"))
            wait_for(lambda: len(renderers()) == 2, "two renderers")
            assert api.client.get(f"/v1/jobs/{small}/tables/path.csv").status_code == 200
            assert 'workbook.xlsx"' not in api.log
        wait_for(lambda: api.log.count('workbook.xlsx"') == 6, "the end of each request")
        assert api.log.count('"status":499') == 6
        wait_for(lambda: not renderers(), "the renderers' end")
        assert refusal(api.client.get(f"{path}/tables/other.csv")) == (404, "not_found")
        assert api.client.get(f"{path}/tables/data.parquet").content.startswith(b"PAR1")


@pytest.mark.slow
@pytest.mark.parametrize("transfer", ["upload", "job", "result"])
def test_the_apis_peak_does_not_grow_from_two_transfers_to_eight(service, transfer):
    size = 60_000_000
    if transfer == "upload":
        request = "POST", "/v1/datasets", b"a\n" + (b"x" * 999 + b"\n") * (size // 1000)
    elif transfer == "job":
        request = "POST", KINDS[QUICK[0]].path, json.dumps(QUICK[1]).encode() + b" " * size
    else:
        request = "GET", simulated(service.client, 600_000)[0], None

    def send(_):
        method, path, content = request
        with httpx.Client(trust_env=False, timeout=200) as client:
            client.request(method, api.url + path, content=content).raise_for_status()

    with Api(service.redis_url) as api, ThreadPoolExecutor(8) as pool:
        send(0)
        two, eight = (
            peak_growth(api.pid, lambda n=n: list(pool.map(send, range(n)))) for n in (2, 8)
        )
    assert eight < max(two, 0 if transfer == "result" else 2 * size) + size / 2


@pytest.mark.slow
@pytest.mark.timeout(900)
def test_a_table_past_512_mb_is_stored_and_read_while_others_are_answered():
    rows = np.arange(15_000_000)
    columns = {"time": rows / 250, "equity": 20.0 + rows % 7, "debt": 80.0 + rows % 2}
    content = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.table(columns | {"rate": rows % 2 / 100}), content)
    with Service() as service, ThreadPoolExecutor(1) as pool:
        client = service.client
        upload = pool.submit(client.post, "/v1/datasets", content=content.getvalue(), timeout=800)
        statuses = set()
        while not upload.done():
            statuses.add(client.get("/v1/jobs").status_code)
            time.sleep(0.05)
        assert statuses == {200}
        dataset = upload.result().json()
        assert dataset["rows"] == 15_000_000
        with redis.Redis.from_url(service.redis_url) as store:
            assert store.memory_usage(f"latent-credit:table:{dataset['id']}", 0) > 2**29
        data = {"dataset_id": dataset["id"], "start": 59_999.0}
        assert result(client, (QUICK[0], {"data": data}))["fit"]["observations"] in (249, 250)
