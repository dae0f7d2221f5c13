import json

import pytest

from tests.support.calls import QUICK, ended, post, refusal, submit, upload
from tests.support.service import Api, wait_for

ANN, ANN_NEXT, BOB = ({"Authorization": f"Bearer {key}"} for key in ("k-ann", "k-next", "k-bob"))


@pytest.fixture(scope="module")
def api(service):
    with Api(service.redis_url, api_keys="ann:k-ann,ann:k-next,bob:k-bob") as running:
        yield running


@pytest.mark.parametrize("header", [None, "Bearer", "Bearer k-an", "Basic k-ann", "k-ann"])
@pytest.mark.parametrize("path", ["/v1/jobs", "/v1/models", "/v1/nothing", "/metrics"])
def test_a_missing_or_wrong_key_gets_401(api, path, header):
    reply = api.client.get(path, headers={"Authorization": header} if header else {})
    assert refusal(reply) == (401, "unauthorized")
    assert reply.headers["www-authenticate"] == "Bearer"


@pytest.mark.parametrize("path", ["/", "/docs", "/openapi.json", "/healthz", "/readyz"])
def test_the_other_routes_stay_open(api, path):
    assert api.client.get(path).status_code == 200


def test_nobody_reaches_anothers_job(api):
    client = api.client
    job = ended(client, submit(client, QUICK, ANN), ANN)["id"]
    ends = ["", "/events", "/report", "/tables/path.csv", "/workbook.xlsx"]
    replies = [client.get(f"/v1/jobs/{job}{end}", headers=BOB) for end in ends] + [
        client.post(f"/v1/jobs/{job}/cancel", headers=BOB),
        client.delete(f"/v1/jobs/{job}", headers=BOB),
        post(client, ("structural.evaluate", {"parameters": {"job_id": job}}), BOB),
    ]
    assert {refusal(reply) for reply in replies} == {(404, "not_found")}
    assert job not in client.get("/v1/jobs", headers=BOB).text
    assert ended(client, job, ANN_NEXT)["status"] == "succeeded"


def test_nobody_reaches_anothers_dataset(api):
    client, (kind, body) = api.client, QUICK
    dataset = upload(
        client, b"time,equity\n" + b"".join(b"%d,%d\n" % (k, 9 + k % 3) for k in range(20)), ANN
    )
    stored = (kind, body | {"data": {"dataset_id": dataset}})
    submit(client, stored, ANN)
    joined = (kind, body | {"data": body["data"] | {"join": [{"dataset_id": dataset}]}})
    replies = [
        client.get(f"/v1/datasets/{dataset}", headers=BOB),
        client.delete(f"/v1/datasets/{dataset}", headers=BOB),
        post(client, stored, BOB),
        post(client, joined, BOB),
    ]
    assert {refusal(reply) for reply in replies} == {(404, "not_found")}
    assert client.get("/v1/datasets", headers=BOB).json()["datasets"] == []


def test_an_idempotency_key_belongs_to_its_owner(api):
    key = {"Idempotency-Key": "shared"}
    assert submit(api.client, QUICK, ANN | key) != submit(api.client, QUICK, BOB | key)


def test_logs_are_json_with_both_ids_and_no_key(api, service):
    job = submit(api.client, QUICK, ANN | {"X-Request-Id": "night-7"})
    api.client.get("/v1/jobs", headers={"Authorization": "Bearer k-wrong"})
    for process in (api, service):
        wait_for(lambda process=process: job in process.log, "the job's line")
        line = json.loads(next(line for line in process.log.splitlines() if job in line))
        assert (line["request_id"], line["job_id"]) == ("night-7", job)
        assert "k-ann" not in process.log
        assert "k-wrong" not in process.log


@pytest.mark.parametrize(
    ("headers", "code"),
    [
        ({"Host": "elsewhere.example"}, "foreign_host"),
        ({"Host": "127.0.0.1.elsewhere.example:80"}, "foreign_host"),
        ({"Origin": "https://elsewhere.example"}, "foreign_origin"),
        ({"Origin": "http://127.0.0.1:1"}, "foreign_origin"),
        ({"Origin": "null"}, "foreign_origin"),
    ],
)
def test_with_no_keys_other_sites_are_refused(service, headers, code):
    assert refusal(post(service.client, QUICK, headers)) == (403, code)


@pytest.mark.parametrize("host", ["localhost", "localhost:8000", "[::1]:8000"])
def test_with_no_keys_its_own_pages_are_served(service, host):
    headers = {"Host": host, "Origin": f"http://{host}"}
    assert service.client.get("/v1/models", headers=headers).status_code == 200
