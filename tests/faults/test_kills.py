import os
import signal
from functools import cache

import pytest

from tests.support.backtests import structural_backtest
from tests.support.calls import (
    ENDLESS,
    QUICK,
    SLOW,
    ended,
    post,
    refusal,
    result,
    study,
    submit,
    under_way,
    upload,
)
from tests.support.runs import run

JOBS = (SLOW, study(80), QUICK)


@cache
def undisturbed():
    return [run(*job) for job in JOBS]


KILLS = {
    "pool processes": (lambda cluster: cluster.kill_pool_processes(), {2}),
    # Only the main process: the rest must not outlive it.
    "worker": (
        lambda cluster: (
            os.kill(cluster.worker.pid, signal.SIGKILL) or cluster.worker.child.exit_status(30)
        ),
        {2},
    ),
    "API": (lambda cluster: cluster.api.kill(), {1}),
    "store": (lambda cluster: cluster.store.kill(), {1, 2}),
    "everything": (lambda cluster: cluster.kill_everything(), {2}),
}


@pytest.mark.parametrize("victim", KILLS)
def test_after_a_kill_in_mid_work_each_job_ends_as_if_undisturbed(cluster, victim):
    kill, attempts = KILLS[victim]
    jobs = [submit(cluster.client, job) for job in JOBS]
    under_way(cluster.client, jobs[0])
    kill(cluster)
    cluster.revive()
    found = [ended(cluster.client, job) for job in jobs]
    assert [job["result"] for job in found] == undisturbed()
    assert found[0]["attempts"] in attempts


def test_a_backtest_that_is_killed_in_mid_work_ends_as_if_undisturbed(cluster):
    backtest = "structural.backtest", structural_backtest(rows=1_500)
    job = submit(cluster.client, backtest)
    assert under_way(cluster.client, job)["progress"] < 1
    cluster.kill_pool_processes()
    assert ended(cluster.client, job)["result"] == run(*backtest)


def test_a_job_that_keeps_losing_its_worker_fails_after_three_attempts(cluster):
    job = submit(cluster.client, ENDLESS)
    for attempt in (1, 2, 3):
        under_way(cluster.client, job, attempt)
        cluster.kill_pool_processes()
    found = ended(cluster.client, job)
    assert (found["status"], found["attempts"]) == ("failed", 3)
    assert found["error"]["code"] == "worker_lost"
    assert 'code="worker_lost"' in cluster.client.get("/metrics").text
    assert result(cluster.client, QUICK) == undisturbed()[2]


@pytest.mark.parametrize("frozen", [False, True], ids=["killed", "frozen"])
def test_without_the_store_it_answers_503_and_then_recovers(cluster, frozen):
    client = cluster.client
    job = submit(client, QUICK)
    os.kill(cluster.store.pid, signal.SIGSTOP if frozen else signal.SIGKILL)
    try:
        replies = [client.get(f"/v1/jobs/{job}"), post(client, QUICK)]
        assert {refusal(reply) for reply in replies} == {(503, "store_unavailable")}
        assert all(reply.headers["retry-after"].isdigit() for reply in replies)
        assert client.get("/healthz").status_code == 200
    finally:
        os.kill(cluster.store.pid, signal.SIGCONT)
    cluster.revive()
    assert ended(client, job)["result"] == result(client, QUICK)


def test_a_full_store_refuses_new_work_and_finishes_what_it_accepted(cluster):
    client, redis = cluster.client, cluster.store.redis
    jobs = [submit(client, job) for job in JOBS]
    limit = redis.config_get("maxmemory")["maxmemory"]
    redis.config_set("maxmemory", 1)
    try:
        replies = [post(client, QUICK), client.post("/v1/datasets", content=b"a,b\n1,2")]
        assert {refusal(reply) for reply in replies} == {(503, "store_full")}
        assert [ended(client, job)["result"] for job in jobs] == undisturbed()
        assert client.get("/v1/jobs").status_code == 200
        assert client.delete(f"/v1/jobs/{jobs[0]}").status_code == 204
    finally:
        redis.config_set("maxmemory", limit)
    assert result(client, QUICK) == undisturbed()[2]


def test_cancel_frees_the_worker_for_a_job_whose_dataset_has_gone(cluster):
    client, (kind, body) = cluster.client, QUICK
    endless = submit(client, ENDLESS)
    under_way(client, endless)
    cells = "\n".join(map(str, ["equity", *body["data"]["columns"]["equity"]]))
    data = {"dataset_id": upload(client, cells), "periods_per_year": 12}
    queued = submit(client, (kind, body | {"data": data}))
    client.delete(f"/v1/datasets/{data['dataset_id']}")
    assert client.get(f"/v1/jobs/{queued}").json()["status"] == "queued"
    assert client.post(f"/v1/jobs/{endless}/cancel").json()["status"] == "cancelled"
    assert ended(client, queued)["result"]["parameters"] == undisturbed()[2]["parameters"]


def test_sigterm_hands_a_long_job_back_at_no_cost(cluster):
    job = submit(cluster.client, ENDLESS)
    under_way(cluster.client, job)
    assert cluster.worker.stop() == 0
    assert cluster.client.get(f"/v1/jobs/{job}").json()["status"] == "queued"
    assert refusal(cluster.client.get("/readyz")) == (503, "no_worker")
    cluster.revive()
    under_way(cluster.client, job)
    assert cluster.client.post(f"/v1/jobs/{job}/cancel").json()["attempts"] == 1
