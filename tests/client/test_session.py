"""What a real service cannot be made to do at a chosen moment."""

import time

import httpx
import pytest
from latent_credit import Client, LatentCreditError, UnavailableError

from tests.support.jobs import job_of, result_of

DONE = job_of("structural.study", result_of(), id="j1")


def job(status):
    return httpx.Response(
        200, json=DONE if status == "succeeded" else DONE | {"status": status, "result": None}
    )


def run_against(*answers, requests=None, **options):
    script = iter(answers)

    def answer(request):
        if requests is not None:
            requests.append(request)
        if isinstance(reply := next(script), BaseException):
            raise reply
        return reply

    url = "http://ann:hunter2@127.0.0.1"
    with Client(url, **options) as credit:
        credit._session.http = httpx.Client(base_url=url, transport=httpx.MockTransport(answer))
        return credit.structural.study()


@pytest.fixture
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(time, "sleep", taken.append)
    return taken


def test_a_submission_is_retried_under_one_key_after_the_pause_that_was_asked_for(pauses):
    requests, busy = [], httpx.Response(429, headers={"Retry-After": "7"})
    away = httpx.ReadError("reset"), busy, job("queued"), httpx.Response(503)
    assert run_against(*away, job("succeeded"), requests=requests).job_id == "j1"
    assert len({request.headers["Idempotency-Key"] for request in requests[:3]}) == 1
    assert pauses == [0.1, 7, 0.1]


def test_after_a_long_outage_it_names_the_job_but_no_password():
    with pytest.raises(UnavailableError) as raised:
        run_against(job("queued"), httpx.ConnectError("refused"), retry_seconds=0)
    assert (
        str(raised.value)
        == "Cannot reach http://127.0.0.1: refused. Look for job j1 when it is back."
    )


def test_an_interrupted_submission_is_found_again_and_cancelled():
    requests = []
    with pytest.raises(KeyboardInterrupt, match="Job j1 is cancelled"):
        run_against(KeyboardInterrupt(), job("running"), job("cancelled"), requests=requests)
    first, again, cancel = requests
    assert first.headers["Idempotency-Key"] == again.headers["Idempotency-Key"]
    assert cancel.url.path == "/v1/jobs/j1/cancel"


def test_a_long_job_shows_a_bar_on_a_terminal(monkeypatch, capsys):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    run_against(job("queued"), job("running"), job("succeeded"))
    assert "structural.study [####" in capsys.readouterr().err


def test_another_kind_of_server_is_named_as_such():
    with pytest.raises(LatentCreditError, match="does not answer as a latent-credit service"):
        run_against(httpx.Response(200, text="<html>"))
