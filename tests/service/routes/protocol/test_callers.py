"""What other clients than ours send."""

import gzip
import json
import re
import socket
from urllib.parse import urlsplit

import pytest
import redis

from tests.support.calls import QUICK, WAIT, post, refusal, scenarios, submit

PATH, BODY = "/v1/structural/calibrate", json.dumps(QUICK[1]).encode()
UPGRADE = {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": "AAMAAABk"}


@pytest.mark.parametrize("chunked", [False, True])
def test_a_post_that_offers_http_2_keeps_its_body_and_its_connection(service, chunked):
    for _ in range(2):
        content = iter([BODY[:9], BODY[9:]]) if chunked else BODY
        reply = service.client.post(PATH, content=content, headers=UPGRADE | WAIT)
        assert reply.json()["status"] == "succeeded"
    assert "upgrade request" not in service.log


@pytest.mark.parametrize("piece", [7, 10**6], ids=["in drips", "at once"])
def test_offers_that_follow_each_other_on_a_connection_are_each_answered(service, piece):
    lines = "".join(f"{name}: {value}\r\n" for name, value in UPGRADE.items())
    head = f"POST {PATH} HTTP/1.1\r\nHost: localhost\r\n{lines}Content-Length: {len(BODY)}\r\n\r\n"
    last = b"GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n"
    sent = (head.encode() + BODY) * 2 + last
    with socket.create_connection(("127.0.0.1", urlsplit(service.url).port)) as connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for start in range(0, len(sent), piece):
            connection.sendall(sent[start : start + piece])
        replies = connection.makefile("rb").read()
    assert re.findall(rb"HTTP/1.1 (\d+)", replies) == [b"202", b"202", b"200"]


@pytest.mark.parametrize("path", ["/healthz", "/readyz", "/", "/v1/models", "/v1/jobs/unknown"])
def test_head_answers_as_get_does_without_the_body(service, path):
    head, get = service.client.head(path), service.client.get(path)
    assert (head.status_code, head.content) == (get.status_code, b"")
    assert head.headers["content-length"] == get.headers["content-length"]


def test_head_of_a_stream_leaves_the_connection_free(service):
    job = submit(service.client, scenarios(1_000_000))
    head = service.client.head(f"/v1/jobs/{job}/events")
    assert head.headers["content-type"].startswith("text/event-stream")
    assert service.client.post(f"/v1/jobs/{job}/cancel").json()["status"] == "cancelled"


def test_every_prefer_line_is_read(service):
    headers = [("Prefer", "return=representation"), ("Prefer", "wait=100")]
    assert post(service.client, QUICK, headers).status_code == 200


@pytest.mark.parametrize(
    ("path", "accepted", "encoding"),
    [
        ("/openapi.json", "br, gzip;q=0.5", "gzip"),
        ("/openapi.json", "gzip;q=0", None),
        ("/openapi.json", "identity", None),
        ("/healthz", "gzip", None),
    ],
)
def test_only_a_large_reply_is_compressed_and_only_if_accepted(service, path, accepted, encoding):
    reply = service.client.get(path, headers={"Accept-Encoding": accepted})
    assert reply.headers.get("content-encoding") == encoding
    assert reply.json()


GZIP = {"Content-Encoding": "gzip"}
PACKED = gzip.compress(BODY)


@pytest.mark.parametrize(
    "content",
    [PACKED, gzip.compress(BODY[:9]) + gzip.compress(BODY[9:]), BODY],
    ids=["one member", "two members", "unpacked on its way"],
)
def test_a_job_may_be_sent_in_gzip(service, content):
    job = service.client.post(PATH, content=content, headers=GZIP | WAIT).json()
    assert job["status"] == "succeeded"
    assert service.client.get(f"/v1/jobs/{job['id']}/request").content == BODY


@pytest.mark.parametrize(
    ("content", "encoding"), [(PACKED[:-9], "gzip"), (PACKED + b"more", "gzip"), (PACKED, "br")]
)
def test_a_body_that_cannot_be_unpacked_is_told_so(service, content, encoding):
    reply = service.client.post(PATH, content=content, headers={"Content-Encoding": encoding})
    assert refusal(reply) == (400, "invalid_encoding")


def test_a_quoted_idempotency_key_is_the_bare_one(service):
    keys = ['"night \\"7\\""', 'night "7"', "night 7"]
    first, second, other = (submit_once(service.client, key) for key in keys)
    assert first == second != other


def test_a_key_that_format_1_stored_with_its_quotes_still_finds_its_job(service):
    job = submit_once(service.client, "early")
    with redis.Redis.from_url(service.redis_url) as store:
        store.rename("latent-credit:retry::early", 'latent-credit:retry::"early"')
    assert submit_once(service.client, '"early"') == submit_once(service.client, "early") == job


def submit_once(client, key):
    return post(client, QUICK, {"Idempotency-Key": key}).json()["id"]


@pytest.mark.parametrize(
    ("path", "meant"),
    [("/v1/joint_default/calibrate", "joint-default"), ("/v1/structural/calibate", "calibrate")],
)
def test_a_misspelt_model_or_operation_gets_a_suggestion(service, path, meant):
    assert f"Did you mean {meant!r}?" in service.client.post(path).json()["detail"]


def test_allow_knows_put(service):
    assert service.client.post("/v1/calibrations/book").headers["allow"] == "GET, HEAD, PUT, DELETE"


@pytest.mark.parametrize(
    ("method", "path", "meant"),
    [
        ("GET", "/v1/jobs?lable=night", "label"),
        ("GET", "/v1/jobs?status=faild", "failed"),
        ("POST", "/v1/datasets?date_order=dayfirst", "day_first"),
        ("GET", "/v1/calibrations/book?verson=1", "version"),
    ],
)
def test_a_misspelt_query_gets_a_suggestion(service, method, path, meant):
    assert f"Did you mean '{meant}'?" in service.client.request(method, path).json()["detail"]
