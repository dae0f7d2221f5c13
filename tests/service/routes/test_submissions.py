import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from service.models.kinds import KINDS
from service.models.registry import MODELS
from tests.support.calls import QUICK, WAIT, ended, post, refusal, result, submit, upload
from tests.support.results import codes, warnings

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.mark.parametrize("kind", KINDS)
def test_every_example_runs(service, kind):
    found = result(service.client, (kind, KINDS[kind].contract.example))
    assert found["tables"]
    assert not found["summary"].get("failed")
    assert "undefined_value" not in codes(found)
    for table in found["tables"].values():
        assert len({len(column) for column in table.values()}) == 1


@pytest.mark.parametrize("model", MODELS)
def test_simulated_data_calibrates_and_its_parameters_evaluate(service, model):
    client = service.client
    simulated = result(client, (f"{model}.simulate", MODELS[model].simulate.example))
    data = {"data": {"columns": simulated["tables"]["data"]}}
    job = post(client, (f"{model}.calibrate", data), WAIT).json()
    fitted = job["result"]
    by_value = result(client, (f"{model}.evaluate", data | {"parameters": fitted["parameters"]}))
    by_id = result(client, (f"{model}.evaluate", data | {"parameters": {"job_id": job["id"]}}))
    assert fitted["fit"]["converged"]
    assert by_id["parameters"] == by_value["parameters"]
    assert by_id["fit"] == by_value["fit"]
    assert by_id["fit"]["log_likelihood"] == pytest.approx(
        fitted["fit"]["log_likelihood"], abs=1e-6
    )


@pytest.mark.parametrize("model", MODELS)
def test_each_example_file_calibrates_with_no_options(service, model):
    dataset = upload(service.client, (EXAMPLES / f"{model}.csv").read_bytes())
    found = result(service.client, (f"{model}.calibrate", {"data": {"dataset_id": dataset}}))
    assert found["fit"]["converged"]


def test_a_submission_answers_202_with_where_to_look(service):
    reply = post(service.client, QUICK)
    job = reply.json()
    assert reply.status_code == 202
    assert (job["status"], job["result"], job["expires_at"]) == ("queued", None, None)
    done = service.client.get(reply.headers["location"], headers=WAIT).json()
    assert (done["status"], done["progress"], done["attempts"]) == ("succeeded", 1, 1)
    assert job["created_at"] == done["created_at"] < done["started_at"] < done["finished_at"]


def test_a_simulation_reports_the_seed_that_repeats_it(service):
    body = MODELS["structural"].simulate.example | {"seed": None, "steps": 5}
    first, second = (result(service.client, ("structural.simulate", body)) for _ in range(2))
    again = body | {"seed": first["provenance"]["seed"]}
    assert result(service.client, ("structural.simulate", again))["tables"] == first["tables"]
    assert first["tables"] != second["tables"]


def test_the_digest_follows_the_data_and_the_options(service):
    kind, body = QUICK
    equity = body["data"]["columns"]["equity"]
    other = body | {"data": body["data"] | {"columns": {"equity": [*equity[:-1], 20]}}}
    digests = [
        result(service.client, (kind, each))["provenance"]["input_sha256"]
        for each in (body, dict(reversed(body.items())), other, body | {"debt": 86})
    ]
    assert digests[0] == digests[1]
    assert len(set(digests)) == 3


@pytest.mark.parametrize("padding", [0, 2**20], ids=["in a thread", "in a process"])
@pytest.mark.parametrize(
    ("change", "expected", "named"),
    [
        (("15.99", "NaN"), (422, "invalid_request"), "data.columns.equity.1"),
        (("15.99", "true"), (422, "invalid_request"), "data.columns.equity.1"),
        (("0.03", "Infinity"), (422, "invalid_request"), "rate"),
        (('"debt"', '"dbet"'), (422, "invalid_request"), "dbet"),
        (("}, ", "} "), (400, "invalid_json"), "line 1"),
    ],
)
def test_a_bad_body_is_refused_by_name(service, change, expected, named, padding):
    text = json.dumps(QUICK[1])
    assert change[0] in text
    reply = service.client.post(
        "/v1/structural/calibrate", content=text.replace(*change) + " " * padding
    )
    assert refusal(reply) == expected
    assert named in reply.json()["detail"]


def test_a_large_body_gives_the_same_result(service):
    content = json.dumps(QUICK[1]) + " " * 2**20
    reply = service.client.post("/v1/structural/calibrate", content=content, headers=WAIT)
    assert reply.json()["result"] == result(service.client, QUICK)


def test_a_refusal_does_not_echo_the_input(service):
    reply = post(service.client, (QUICK[0], {"data": {"columns": {"equity": [[0]] * 10_000}}}))
    assert refusal(reply) == (422, "invalid_request")
    assert len(reply.content) < 4000


def test_parameters_must_come_from_a_finished_job_of_the_same_model(service):
    other = submit(service.client, ("cds-index.evaluate", MODELS["cds-index"].evaluate.example))
    study = submit(service.client, ("structural.study", KINDS["structural.study"].contract.example))
    refusals = [
        refusal(post(service.client, ("structural.evaluate", {"parameters": {"job_id": job}})))
        for job in (other, study, "0" * 32)
    ]
    assert refusals == [(422, "invalid_request"), (409, "no_result"), (404, "not_found")]


@pytest.mark.parametrize(
    ("model", "terms", "others"),
    [
        ("structural", {"barrier_ratio": 0.8}, {"asset_value": 100, "debt": 85, "rate": 0.03}),
        ("cds-index", {"risk_premium": 2.5}, {}),
    ],
)
def test_a_named_calibration_brings_its_terms_unless_the_request_has_its_own(
    service, model, terms, others
):
    kind = f"{model}.calibrate"
    job = post(service.client, (kind, KINDS[kind].contract.example | terms), WAIT).json()
    body = {"parameters": {"job_id": job["id"]}, **others}
    ((name, value),) = terms.items()
    for sent, applied in (({}, value), ({name: value / 2}, value / 2)):
        found = result(service.client, (f"{model}.evaluate", body | sent))
        assert found["provenance"]["settings"][name] == applied
        assert warnings(job["result"]).keys() <= warnings(found).keys()


def test_retries_with_one_key_make_one_job(service):
    key = {"Idempotency-Key": "nightly 1"}
    with ThreadPoolExecutor(8) as pool:
        replies = list(pool.map(lambda _: post(service.client, QUICK, key), range(8)))
    assert len({reply.json()["id"] for reply in replies}) == 1
    changed = post(service.client, (QUICK[0], QUICK[1] | {"debt": 80}), key)
    assert refusal(changed) == (422, "idempotency_key_reused")


def test_a_retry_finds_its_job_after_the_dataset_has_gone(service):
    client, key = service.client, {"Idempotency-Key": "nightly 2"}
    dataset = upload(client, (EXAMPLES / "structural.csv").read_bytes())
    job = ("structural.calibrate", {"data": {"dataset_id": dataset}})
    first = submit(client, job, key)
    client.delete(f"/v1/datasets/{dataset}")
    assert post(client, job, key).json()["id"] == first
    assert ended(client, first)["status"] == "succeeded"
    assert refusal(post(client, job)) == (404, "not_found")
