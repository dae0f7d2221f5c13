"""What other clients than ours send."""

import json

import pytest

from tests.support.calls import QUICK, WAIT, post, scenarios, submit

PATH, BODY = "/v1/structural/calibrate", json.dumps(QUICK[1]).encode()
UPGRADE = {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": "AAMAAABk"}


@pytest.mark.parametrize("chunked", [False, True])
def test_a_post_that_offers_http_2_keeps_its_body_and_its_connection(service, chunked):
    for _ in range(2):
        content = iter([BODY[:9], BODY[9:]]) if chunked else BODY
        reply = service.client.post(PATH, content=content, headers=UPGRADE | WAIT)
        assert reply.json()["status"] == "succeeded"
    assert "upgrade request" not in service.log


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
