import pytest

from tests.support.calls import ENDLESS, QUICK, UNLIMITED, ended, refusal, result, submit, upload
from tests.support.cluster import Cluster
from tests.support.service import wait_for

PARAMETERS = ENDLESS[1]["parameters"]
LIMITS = {"max_job_seconds": 2, "max_job_memory_bytes": 60_000_000, "max_result_bytes": 100_000}


def panel(names, steps):
    return {"parameters": PARAMETERS, "portfolio_size": names, "steps": steps}


@pytest.fixture(scope="module")
def cluster():
    with Cluster(job_ttl_seconds=3, dataset_ttl_seconds=1, **LIMITS, **UNLIMITED) as running:
        yield running


@pytest.mark.parametrize(
    ("job", "code", "setting"),
    [
        ((ENDLESS[0], ENDLESS[1] | {"scenarios": 500_000}), "time_limit", "MAX_JOB_SECONDS"),
        (("correlated-diffusion.simulate", panel(3000, 4000)), "memory_limit", "MAX_JOB_MEMORY"),
        (("correlated-diffusion.simulate", panel(50, 200)), "limit_exceeded", "MAX_RESULT_BYTES"),
    ],
    ids=["time", "memory", "result"],
)
def test_a_job_past_a_limit_fails_with_the_reason_and_the_worker_goes_on(
    cluster, job, code, setting
):
    found = ended(cluster.client, submit(cluster.client, job))
    assert (found["status"], found["attempts"], found["error"]["code"]) == ("failed", 1, code)
    assert setting in found["error"]["detail"]
    assert result(cluster.client, QUICK)["fit"]["converged"]


def test_a_fit_past_a_limit_is_a_row(cluster):
    body = {"simulate": panel(3000, 4000), "replications": 2}
    rows = result(cluster.client, ("correlated-diffusion.study", body))["tables"]["replications"]
    assert rows["status"] == ["failed"] * 2
    assert all("MAX_JOB_MEMORY" in error for error in rows["error"])


def test_what_expires_leaves_nothing_behind(cluster):
    client = cluster.client
    dataset = upload(client, b"a,b\n1,2")
    job = ended(client, submit(client, QUICK, {"Idempotency-Key": "once"}))
    assert job["expires_at"] > job["finished_at"]
    lasting = {b"latent-credit:metrics", b"latent-credit:workers"}
    wait_for(lambda: set(cluster.store.redis.keys()) == lasting, "every record to expire")
    assert refusal(client.get(f"/v1/jobs/{job['id']}")) == (404, "not_found")
    assert refusal(client.get(f"/v1/datasets/{dataset}")) == (404, "not_found")
