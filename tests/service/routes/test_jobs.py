import io
import json

import openpyxl
from prometheus_client.parser import text_string_to_metric_families

from tests.support.calls import QUICK, SLOW, ended, refusal, result, study, submit, under_way


def test_events_tell_of_rising_progress_and_close_at_the_end(service):
    job = submit(service.client, SLOW)
    with service.client.stream("GET", f"/v1/jobs/{job}/events") as stream:
        events = [json.loads(line[6:]) for line in stream.iter_lines() if line.startswith("data: ")]
    progress = [event["progress"] for event in events]
    assert progress == sorted(progress)
    assert any(0 < share < 1 for share in progress)
    assert events[-1]["status"] == "succeeded"
    assert "result" not in events[-1]


def test_a_wait_that_runs_out_gives_the_job_as_it_stands(service):
    job = submit(service.client, study(50_000))
    seen = service.client.get(f"/v1/jobs/{job}", headers={"Prefer": "respond-async, wait=1"}).json()
    assert service.client.delete(f"/v1/jobs/{job}").status_code == 204
    assert seen["status"] in ("queued", "running")
    assert refusal(service.client.get(f"/v1/jobs/{job}")) == (404, "not_found")


def test_a_single_job_and_a_small_study_overtake_a_large_one_which_cancel_stops(service):
    client = service.client
    large = submit(client, study(50_000))
    under_way(client, large)
    assert result(client, QUICK)["fit"]["converged"]
    assert result(client, study(4))["summary"]["replications"] == 4
    cancelled = client.post(f"/v1/jobs/{large}/cancel").json()
    assert (cancelled["status"], cancelled["result"]) == ("cancelled", None)
    assert 0 < cancelled["progress"] < 1
    assert 'latent_credit_queue_depth{lane="piece"} 0.0' in client.get("/metrics").text
    assert refusal(client.get(f"/v1/jobs/{large}/workbook.xlsx")) == (409, "no_result")


def test_cancelling_a_job_that_has_ended_changes_nothing(service):
    job = ended(service.client, submit(service.client, QUICK))
    assert service.client.post(f"/v1/jobs/{job['id']}/cancel").json() == job


def test_the_list_is_paged_newest_first_and_filtered(service):
    client = service.client
    jobs = [ended(client, submit(client, QUICK))["id"] for _ in range(3)]
    ended(client, submit(client, study(2)))
    query = {"kind": QUICK[0], "status": "succeeded", "limit": 2}
    first = client.get("/v1/jobs", params=query).json()
    second = client.get("/v1/jobs", params=query | {"cursor": first["next_cursor"]}).json()
    assert [job["id"] for job in first["jobs"] + second["jobs"][:1]] == jobs[::-1]
    assert "result" not in first["jobs"][0]
    for wrong in ({"kind": "structural"}, {"status": "done"}, {"state": "failed"}):
        assert refusal(client.get("/v1/jobs", params=wrong)) == (422, "invalid_request")


def test_downloads_hold_the_result(service):
    job = ended(service.client, submit(service.client, QUICK))
    base, path = f"/v1/jobs/{job['id']}", job["result"]["tables"]["path"]
    header, first, *_ = service.client.get(f"{base}/tables/path.csv").text.splitlines()
    assert float(first.split(",")[header.split(",").index("asset_value")]) == path["asset_value"][0]
    book = openpyxl.load_workbook(io.BytesIO(service.client.get(f"{base}/workbook.xlsx").content))
    assert "Estimates" in book.sheetnames
    assert job["id"] in service.client.get(f"{base}/report").text
    assert refusal(service.client.get(f"{base}/tables/none.csv")) == (404, "not_found")


def test_metrics_count_and_time_each_job(service):
    def samples():
        families = text_string_to_metric_families(service.client.get("/metrics").text)
        return {
            sample.name.removeprefix("latent_credit_"): sample.value
            for family in families
            for sample in family.samples
            if sample.labels.get("kind") == SLOW[0] and sample.labels.get("status") != "cancelled"
        }

    before = samples()
    result(service.client, SLOW)
    change = {name: value - before.get(name, 0) for name, value in samples().items()}
    assert change["jobs_ended_total"] == change["job_wait_seconds_count"] == 1
    assert change["job_run_seconds_count"] == 1
    assert change["job_run_seconds_sum"] > 0


def test_unknown_paths_and_methods_get_problem_documents(service):
    assert refusal(service.client.get("/v1/nothing")) == (404, "not_found")
    reply = service.client.put("/v1/datasets")
    assert refusal(reply) == (405, "method_not_allowed")
    assert reply.headers["allow"] == "GET, HEAD, POST"
