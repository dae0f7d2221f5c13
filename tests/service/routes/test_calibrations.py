from concurrent.futures import ThreadPoolExecutor

import pytest
import redis

from service.models.kinds import KINDS
from tests.support.calls import QUICK, WAIT, post, refusal, upload
from tests.support.commands import ROOT
from tests.support.service import Api, Store, Worker, wait_for

FILE = (ROOT / "examples/structural.csv").read_bytes()
ANN, BOB = ({"Authorization": f"Bearer {key}"} for key in ("a", "b"))


def run(client, kind, body):
    job = post(client, (f"structural.{kind}", body), WAIT).json()
    assert job["status"] == "succeeded", job
    return job


def keep(client, name, job):
    return client.put(f"/v1/calibrations/{name}", json={"job_id": job["id"]})


def test_versions_count_up_and_the_same_job_is_the_same_version(service):
    client = service.client
    jobs = [run(client, "calibrate", QUICK[1] | {"debt": debt}) for debt in range(80, 86)]
    with ThreadPoolExecutor(6) as pool:
        replies = list(pool.map(lambda job: keep(client, "racing", job), jobs))
    assert sorted(reply.json()["version"] for reply in replies) == [1, 2, 3, 4, 5, 6]
    again = keep(client, "racing", jobs[2])
    assert (replies[2].status_code, again.status_code) == (201, 200)
    assert again.json()["version"] == replies[2].json()["version"]
    assert client.get(again.headers["location"]).json()["result"] == jobs[2]["result"]

    assert client.delete("/v1/calibrations/racing").status_code == 204
    assert refusal(client.get("/v1/calibrations/racing")) == (404, "not_found")
    assert keep(client, "racing", jobs[0]).json()["version"] == 7


def test_a_request_is_pinned_to_the_version_that_its_alias_named(service):
    client, where = service.client, "/v1/calibrations/acme"
    fits = [run(client, "calibrate", QUICK[1] | {"payout": payout}) for payout in (0.01, 0.02)]
    for fit in fits:
        keep(client, "acme", fit)
    client.put(f"{where}/aliases/approved", json={"version": 1, "by": "Model risk"})
    body = QUICK[1] | {"parameters": {"calibration": "acme", "alias": "approved"}}
    night = run(client, "evaluate", body)
    assert night["result"]["parameters"] == fits[0]["result"]["parameters"]
    source = {"name": "acme", "version": 1, "alias": "approved", "job_id": fits[0]["id"]}
    assert night["sources"]["calibrations"] == [source]

    moved = client.put(f"{where}/aliases/approved", json={"version": 2}).json()
    assert [(change["version"], change["by"]) for change in moved["history"]] == [
        (1, "Model risk"),
        (2, None),
    ]
    assert run(client, "evaluate", body)["result"]["parameters"] == fits[1]["result"]["parameters"]
    again = client.get(f"/v1/jobs/{night['id']}/request").json()
    assert again["parameters"] == {"calibration": "acme", "version": 1}
    assert run(client, "evaluate", again)["result"] == night["result"]

    client.delete(where, params={"version": 2})
    assert refusal(post(client, ("structural.evaluate", body))) == (404, "not_found")
    assert client.get(where).json()["version"] == 1


def test_what_cannot_be_kept_or_named_is_refused_with_the_reason(service):
    client = service.client
    fit = run(client, "calibrate", QUICK[1])
    evaluation = run(client, "evaluate", QUICK[1] | {"parameters": {"job_id": fit["id"]}})
    batch = run(client, "batch", KINDS["structural.batch"].contract.example)
    keep(client, "one", fit)
    assert refusal(keep(client, "one", evaluation)) == (422, "invalid_request")
    assert refusal(keep(client, "one", batch)) == (409, "kind_differs")
    assert refusal(keep(client, "a b", fit)) == (422, "invalid_request")
    alias = "/v1/calibrations/one/aliases/approved"
    assert refusal(client.put(alias, json={"version": 9})) == (404, "not_found")
    assert refusal(client.put(alias, json={"version": True})) == (422, "invalid_request")
    assert "Did you mean 'one'?" in client.get("/v1/calibrations/onee").json()["detail"]
    both = {"version": 1, "alias": "approved"}
    assert refusal(client.get("/v1/calibrations/one", params=both)) == (422, "invalid_request")


def test_jobs_show_their_label_and_subject_and_are_listed_by_label_and_time(service):
    client = service.client
    rows = [
        f"{firm},2020-{month:02}-28,{20 + month * 7 % 5}" for firm in "AB" for month in range(1, 13)
    ]
    dataset = upload(client, "\n".join(["firm,date,equity", *rows]).encode())
    chosen = {"dataset_id": dataset, "where": {"firm": "B"}, "end": "2020-11-30"}
    data = {"data": chosen, "debt": 80, "rate": 0}
    plain = run(client, "calibrate", data)
    marked = run(client, "calibrate", data | {"label": "night é", "metadata": {"desk": "7"}})
    assert (marked["label"], marked["metadata"]) == ("night é", {"desk": "7"})
    assert marked["subject"] == "B, 2020-01-28 to 2020-11-28"
    assert marked["result"] == plain["result"]
    window = {"months": 6, "ends": ["2020-09-28"]}
    batch = run(client, "batch", {"calibrate": data, "window": window})
    assert batch["subject"] == "B, 2020-03-28 to 2020-09-28"

    def listed(**query):
        return [job["id"] for job in client.get("/v1/jobs", params=query).json()["jobs"]]

    assert listed(label="night é") == [marked["id"]]
    assert listed(since=plain["created_at"], until=plain["created_at"]) == [plain["id"]]
    assert listed(label="night é", until=marked["created_at"][:10]) == [marked["id"]]
    assert listed(until="2001-01-01") == []


def test_a_table_of_a_result_serves_as_data(service):
    client = service.client
    drawn = run(client, "simulate", KINDS["structural.simulate"].contract.example)
    named = run(client, "calibrate", {"data": {"job_id": drawn["id"], "table": "data"}})
    sent = run(client, "calibrate", {"data": {"columns": drawn["result"]["tables"]["data"]}})
    assert named["result"]["parameters"] == sent["result"]["parameters"]
    assert named["sources"]["jobs"] == [{"id": drawn["id"], "table": "data"}]


@pytest.mark.parametrize("order", ["by firm", "by month"])
def test_a_kept_batch_runs_again_without_its_dataset_and_then_leaves_no_table(service, order):
    """Sorted by firm, the batch reads the dataset itself. Otherwise it has a table of its own."""
    client = service.client
    rows = [f"{f},2020-{m:02}-28,{20 + m * ord(f) % 7}" for m in range(1, 13) for f in "AB"]
    rows = sorted(rows) if order == "by firm" else rows
    dataset = upload(client, "\n".join(["firm,date,equity", *rows]).encode())
    fits = {"data": {"dataset_id": dataset}, "debt": 80, "rate": 0}
    batch = run(client, "batch", {"calibrate": fits, "group_by": "firm"})
    keep(client, "sorted", batch)
    for path in (f"jobs/{batch['id']}", f"datasets/{dataset}"):
        assert client.delete(f"/v1/{path}").status_code == 204
    again = run(client, "batch", client.get("/v1/calibrations/sorted/request").json())
    assert again["result"] == batch["result"]

    client.delete("/v1/calibrations/sorted")
    with redis.Redis.from_url(service.redis_url) as store:
        assert [store.keys(f"*{gone}*") for gone in (dataset, batch["id"])] == [[], []]
        assert store.keys(f"*{again['id']}*") == [f"latent-credit:job:{again['id']}".encode()]


@pytest.fixture
def forgetful():
    """A store, and a client of Ann's whose jobs and datasets expire within seconds."""
    settings = {"api_keys": "ann:a,bob:b", "job_ttl_seconds": 3, "dataset_ttl_seconds": 3}
    with Store() as store, Worker(store.url), Api(store.url, **settings) as api:
        api.wait_ready()
        api.client.headers.update(ANN)
        yield store, api.client


def test_what_is_kept_outlives_expiry_deletion_and_a_restart_and_then_leaves_nothing(forgetful):
    store, client = forgetful
    head, *rows = FILE.splitlines()
    parent = upload(client, b"\n".join([head, *rows[:-1]]))
    appended = client.post(f"/v1/datasets/{parent}/append", content=head + b"\n" + rows[-1])
    dataset = appended.json()["id"]
    fit = run(client, "calibrate", {"data": {"dataset_id": dataset}})
    assert keep(client, "book", fit).json()["missing_sources"] == []
    other = upload(client, FILE)
    night = run(
        client, "evaluate", {"data": {"dataset_id": other}, "parameters": {"job_id": fit["id"]}}
    )
    kept = client.put(f"/v1/jobs/{night['id']}/keep").json()
    assert (kept["kept"], kept["expires_at"]) == (True, None)
    client.delete(f"/v1/datasets/{other}")
    wait_for(lambda: client.get(f"/v1/jobs/{fit['id']}").status_code == 404, "the fit to expire")
    store.kill()
    store.start()
    wait_for(lambda: client.get("/readyz").is_success, "the API to reconnect")

    assert client.get("/v1/datasets").json()["datasets"] == []
    assert client.get(f"/v1/jobs/{night['id']}").json()["result"] == night["result"]
    assert client.get("/v1/calibrations/book").json()["result"] == fit["result"]
    assert client.get("/v1/calibrations/book/report").status_code == 200
    assert len(client.get(f"/v1/datasets/{dataset}/table.csv").text.splitlines()) == len(rows) + 1
    for kind, job, path in (
        ("calibrate", fit, "calibrations/book"),
        ("evaluate", night, f"jobs/{night['id']}"),
    ):
        assert (
            run(client, kind, client.get(f"/v1/{path}/request").json())["result"] == job["result"]
        )

    assert client.get("/v1/calibrations", headers=BOB).json()["calibrations"] == []
    for path in ("calibrations/book", f"jobs/{fit['id']}/report", f"datasets/{dataset}/table.csv"):
        assert refusal(client.get(f"/v1/{path}", headers=BOB)) == (404, "not_found")

    client.delete("/v1/calibrations/book")
    assert client.delete(f"/v1/jobs/{night['id']}/keep").json()["expires_at"]
    sorts = ("job", "dataset", "table", "hold", "calibration")
    patterns = [f"latent-credit:{sort}*" for sort in sorts]
    wait_for(lambda: not any(map(store.redis.keys, patterns)), "an empty store", 20)
