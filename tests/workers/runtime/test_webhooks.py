import base64
import hmac
import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from service.runtime.settings import Settings
from service.schemas.problems import ProblemError
from service.schemas.webhooks import check_webhook
from tests.support.calls import QUICK, SLOW, ended, post, refusal, submit, under_way
from tests.support.cluster import Cluster
from tests.support.service import wait_for


@contextmanager
def receiver(statuses):
    """A server on loopback that answers with these statuses in turn, and notes its calls."""
    calls = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            self.send_response(statuses[len(calls)])
            self.send_header("Location", "/moved")
            self.end_headers()
            calls.append((self.path, self.headers, body))

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"127.0.0.1:{server.server_port}", calls
        server.shutdown()


@pytest.fixture(scope="module")
def _cluster():
    with Cluster(webhook_hosts="127.0.0.1", webhook_secret="s3cret") as running:
        yield running


@pytest.fixture
def cluster(_cluster):
    _cluster.revive()
    return _cluster


def test_a_webhook_is_signed_follows_no_redirect_and_is_retried_until_accepted(cluster):
    with receiver([307, 204]) as (host, calls):
        job = submit(cluster.client, QUICK, {"Webhook-Url": f"http://{host}/done?token=t0ken"})
        wait_for(lambda: len(calls) == 2, "the second call")
        wait_for(lambda: not cluster.store.redis.exists("latent-credit:webhooks"), "its removal")
    assert [path for path, _, _ in calls] == ["/done?token=t0ken"] * 2
    _, headers, body = calls[1]
    signed = f"{job}.{headers['Webhook-Timestamp']}.".encode() + body
    digest = base64.b64encode(hmac.digest(b"s3cret", signed, "sha256")).decode()
    assert (headers["Webhook-Id"], headers["Webhook-Signature"]) == (job, f"v1,{digest}")
    assert json.loads(body) | {"result": None} == ended(cluster.client, job) | {"result": None}
    assert "t0ken" not in cluster.worker.log + cluster.api.log


def test_sigterm_lets_a_running_job_finish(cluster):
    job = submit(cluster.client, SLOW)
    under_way(cluster.client, job)
    assert cluster.worker.stop() == 0
    assert cluster.client.get(f"/v1/jobs/{job}").json()["status"] == "succeeded"


def test_webhooks_are_off_by_default(service):
    with receiver([]) as (host, _):
        reply = post(service.client, QUICK, {"Webhook-Url": f"http://{host}/"})
    assert refusal(reply) == (422, "webhook_not_allowed")


@pytest.mark.parametrize(
    "url",
    [
        "https://hooks.example.other.example/",
        "https://hooks.example@other.example/",
        "https://hooks.example\\@other.example/",
        "https://other.example/#@hooks.example",
        "https://one-port.example:8444/",
        "https://one-port.example/",
        "ftp://hooks.example/",
    ],
)
def test_only_a_listed_host_passes(url):
    settings = Settings(webhook_hosts="hooks.example,one-port.example:8443", webhook_secret="s")
    check_webhook("https://HOOKS.example:81/a?b=c", settings)
    check_webhook("https://one-port.example:8443", settings)
    with pytest.raises(ProblemError, match="Webhook-Url"):
        check_webhook(url, settings)
