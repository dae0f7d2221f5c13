"""Records as each release stored them must open in this one. The samples are simulated.

A sample holds the store's `keys`, the `replies` that the release gave for them, and the `results`
that it went on to give for the jobs that were still queued. Its name starts with its format.
`formats/record.py` writes one.
"""

import base64
import json
from pathlib import Path

import pytest
import redis

from service.models.kinds import KINDS
from service.schemas.releases import released_values
from service.store.records import FORMAT
from tests.support.calls import ended, refusal, result

FOLDER = Path(__file__).parent / "formats"


def load(client, keys):
    def raw(value):
        return base64.b64decode(value["base64"]) if isinstance(value, dict) else value

    with client.pipeline() as transaction:
        for name, (kind, value) in keys.items():
            match kind:
                case "string":
                    transaction.set(name, raw(value))
                case "hash":
                    transaction.hset(name, mapping={field: raw(value[field]) for field in value})
                case "set":
                    transaction.sadd(name, *value)
                case "zset":
                    transaction.zadd(name, value)
        transaction.execute()


SAMPLES = {path.stem: json.loads(path.read_text()) for path in sorted(FOLDER.glob("*.json"))}


@pytest.fixture(scope="module")
def client(service):
    with redis.Redis.from_url(service.redis_url) as store:
        for sample in SAMPLES.values():
            load(store, sample["keys"])
    return service.client


def holds(found, expected):
    """Later releases may add fields and estimates, and keep every one that there was."""
    if isinstance(expected, dict):
        return all(holds(found[name], value) for name, value in expected.items())
    if isinstance(expected, list):
        return len(found) >= len(expected) and all(map(holds, found, expected))
    return found == (pytest.approx(expected, rel=1e-4) if type(expected) is float else expected)


def test_every_format_has_a_sample():
    assert {int(name.split("-")[0]) for name in SAMPLES} == set(range(1, FORMAT + 1))


@pytest.mark.parametrize("sample", SAMPLES.values(), ids=SAMPLES)
def test_stored_records_open_whole(client, sample):
    for path, reply in sample["replies"].items():
        found = client.get(path).json()
        assert {name: found[name] for name in reply} == reply


@pytest.mark.parametrize("sample", SAMPLES.values(), ids=SAMPLES)
def test_waiting_jobs_give_what_their_own_release_gave(client, sample):
    for job, expected in sample["results"].items():
        found = ended(client, job)["result"]
        fits = found["tables"].get("fits")
        if isinstance(expected, dict):
            found |= {"fits": fits, "input_sha256": found["provenance"]["input_sha256"]}
        else:
            found = (found["parameters"] or fits)["volatility"]
        assert holds(found, expected), (job, found, expected)


ENDED = {
    reply["kind"]: reply
    for reply in SAMPLES["1-every-model"]["replies"].values()
    if "kind" in reply
}


@pytest.mark.parametrize("job", ENDED.values(), ids=ENDED)
def test_a_job_of_format_1_has_no_request_but_can_be_reported_on_and_named(client, job):
    assert refusal(client.get(f"/v1/jobs/{job['id']}/request")) == (409, "request_not_kept")
    assert client.get(f"/v1/jobs/{job['id']}/report").status_code == 200
    kind = job["kind"].replace("calibrate", "evaluate")
    body = {"parameters": {"job_id": job["id"]}} | {
        name: value
        for name, value in KINDS[job["kind"]].contract.example.items()
        if name in ("data", "debt", "rate")
    }
    assert holds(result(client, (kind, body))["parameters"], job["result"]["parameters"])


@pytest.mark.parametrize("job", ENDED.values(), ids=ENDED)
def test_a_request_with_the_released_behaviour_has_the_released_digest(client, job):
    kind = KINDS[job["kind"]]
    body = released_values(kind.contract.request) | kind.contract.example
    found = result(client, (kind.name, body))
    assert found["provenance"]["input_sha256"] == job["result"]["provenance"]["input_sha256"]
    assert holds(found["estimates"], job["result"]["estimates"])
