import base64
import hmac
import json
import ssl
import subprocess
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import standardwebhooks

from service.runtime.settings import Settings
from service.schemas.checks.webhooks import check_webhook
from service.schemas.problems import ProblemError
from tests.support.calls import QUICK, SLOW, ended, post, refusal, submit, under_way
from tests.support.cluster import Cluster
from tests.support.service import wait_for
from workers.runtime.webhooks import signed_headers


@contextmanager
def receiver(statuses, certificate=None):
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
        if certificate:
            tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            tls.load_cert_chain(certificate)
            server.socket = tls.wrap_socket(server.socket, server_side=True)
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


def test_a_410_ends_the_calls(cluster):
    with receiver([410, 204]) as (host, calls):
        submit(cluster.client, QUICK, {"Webhook-Url": f"http://{host}/"})
        wait_for(lambda: calls, "the call")
        wait_for(lambda: not cluster.store.redis.exists("latent-credit:webhooks"), "its removal")
    assert len(calls) == 1


@pytest.mark.parametrize("earlier", [None, "s3cret"])
def test_a_standard_secret_verifies_with_the_standard_library(earlier):
    secret = "whsec_" + base64.b64encode(bytes(range(200, 232))).decode()
    settings = Settings(webhook_standard_secret=secret, webhook_secret=earlier)
    headers = signed_headers(settings.webhook_keys, "job", b'{"id": 1}')
    for key in filter(None, [secret, earlier and earlier.encode()]):
        assert standardwebhooks.Webhook(key).verify(b'{"id": 1}', headers) == {"id": 1}


@pytest.mark.slow
def test_a_private_authority_is_trusted_through_ssl_cert_file(tmp_path, monkeypatch):
    pem = tmp_path / "own.pem"
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=own -addext"
    files = ["subjectAltName=IP:127.0.0.1", "-keyout", pem, "-out", pem]
    subprocess.run([*make.split(), *files], check=True, capture_output=True)
    monkeypatch.setenv("SSL_CERT_FILE", str(pem))
    with (
        Cluster(webhook_hosts="127.0.0.1", webhook_secret="s") as cluster,
        receiver([204], pem) as (host, calls),
    ):
        job = submit(cluster.client, QUICK, {"Webhook-Url": f"https://{host}/"})
        assert wait_for(lambda: calls, "the call")[0][1]["Webhook-Id"] == job


def test_a_url_with_no_port_has_that_of_its_scheme():
    settings = Settings(webhook_hosts="hooks.example:443", webhook_secret="s")
    check_webhook("https://hooks.example/done", settings)
    with pytest.raises(ProblemError, match="not an allowed host"):
        check_webhook("http://hooks.example/done", settings)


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
