import pytest

from service.models.kinds import KINDS
from tests.support.calls import WAIT, post, upload
from tests.support.commands import ROOT


def again(client, job):
    body = client.get(f"/v1/jobs/{job['id']}/request").json()
    return body, post(client, (job["kind"], body), WAIT).json()


@pytest.mark.parametrize("kind", [name for name in KINDS if name.startswith("structural")])
def test_a_request_posted_again_gives_the_same_digest_and_numbers(service, kind):
    sent = {name: value for name, value in KINDS[kind].contract.example.items() if name != "seed"}
    first = post(service.client, (kind, sent), WAIT).json()
    body, second = again(service.client, first)
    drawn = {"seed": first["result"]["provenance"]["seed"]}
    assert body == (sent | drawn if KINDS[kind].operation.simulated else sent)
    assert second["result"] == first["result"]


def test_a_job_names_the_dataset_and_the_job_that_it_used(service):
    client = service.client
    data = {"dataset_id": upload(client, (ROOT / "examples/structural.csv").read_bytes())}
    fit = post(client, ("structural.calibrate", {"data": data}), WAIT).json()
    sent = {"data": data, "parameters": {"job_id": fit["id"]}}
    job = post(client, ("structural.evaluate", sent), WAIT).json()
    assert [source["id"] for source in job["sources"]["datasets"]] == [data["dataset_id"]]
    assert [source["id"] for source in job["sources"]["jobs"]] == [fit["id"]]
    body, second = again(client, job)
    assert (body, second["result"]) == (sent, job["result"])
