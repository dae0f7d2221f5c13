"""What a real service cannot be made to do at a chosen moment."""

import httpx
import pytest

from service.cli.errors import CommandError
from service.cli.run import client
from service.cli.run.client import Client


def job(status):
    return httpx.Response(200, json={"id": "j1", "status": status})


def run_against(*answers, requests=None):
    script = iter(answers)

    def answer(request):
        if requests is not None:
            requests.append(request)
        if isinstance(reply := next(script), BaseException):
            raise reply
        return reply

    url = "http://ann:hunter2@127.0.0.1"
    with httpx.Client(base_url=url, transport=httpx.MockTransport(answer)) as http:
        return Client(http).run("/v1/model/study", {}, show=lambda _: None)[0]


def test_it_waits_out_an_outage(monkeypatch):
    monkeypatch.setattr(client, "RETRY_SECONDS", 0)
    away = httpx.ConnectError("refused"), httpx.Response(503)
    assert run_against(job("queued"), *away, job("succeeded"))["status"] == "succeeded"


def test_after_a_long_outage_it_names_the_job_but_no_password(monkeypatch):
    monkeypatch.setattr(client, "OUTAGE_SECONDS", -1)
    with pytest.raises(CommandError) as raised:
        run_against(job("queued"), httpx.ConnectError("refused"))
    assert str(raised.value) == (
        "Cannot reach http://127.0.0.1: refused. Look for job j1 when it is back."
    )


def test_an_interrupted_submission_is_found_again_and_cancelled():
    requests = []
    with pytest.raises(KeyboardInterrupt, match="Job j1 is cancelled"):
        run_against(KeyboardInterrupt(), job("running"), job("cancelled"), requests=requests)
    first, again, cancel = requests
    assert first.headers["Idempotency-Key"] == again.headers["Idempotency-Key"]
    assert cancel.url.path == "/v1/jobs/j1/cancel"


def test_another_kind_of_server_is_named_as_such():
    with pytest.raises(CommandError, match="does not answer as a latent-credit service"):
        run_against(httpx.Response(200, text="<html>"))
