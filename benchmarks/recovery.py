"""How long the service takes to get over each fault, with the default lease."""

import os
import signal
import time
from collections.abc import Callable, Iterator

from benchmarks.rig.harness import BenchmarkError, Case, Target
from tests.support.calls import ENDLESS, QUICK, UNLIMITED, ended, post, submit, under_way
from tests.support.cluster import Cluster


def cases() -> Iterator[Case]:
    with Cluster(**UNLIMITED) as cluster:
        kills: dict[str, Callable[[], object]] = {
            "its pool process": cluster.kill_pool_processes,
            "its worker": cluster.worker.kill,
            "everything": cluster.kill_everything,
        }
        for victim, kill in kills.items():
            name = f"From `kill -9` of {victim} until a job runs again"
            yield Case(name, _taken_up(cluster, kill), target=Target(at_most=30))
        name = "From cancelling a job until the one behind it has ended"
        yield Case(name, _freed(cluster), target=Target(at_most=2))
        for state, number in (("frozen", signal.SIGSTOP), ("killed", signal.SIGKILL)):
            name = f"A 503 while the store is {state}"
            yield Case(name, _refused(cluster, number), target=Target(at_most=2))


def _taken_up(cluster: Cluster, kill: Callable[[], object]) -> float:
    job = submit(cluster.client, ENDLESS)
    under_way(cluster.client, job)
    start = time.perf_counter()
    kill()
    cluster.revive()
    under_way(cluster.client, job, attempts=2)
    seconds = time.perf_counter() - start
    cluster.client.delete(f"/v1/jobs/{job}")
    return seconds


def _freed(cluster: Cluster) -> float:
    job = submit(cluster.client, ENDLESS)
    under_way(cluster.client, job)
    behind = submit(cluster.client, QUICK)
    start = time.perf_counter()
    cluster.client.post(f"/v1/jobs/{job}/cancel")
    if ended(cluster.client, behind)["status"] != "succeeded":
        raise BenchmarkError("the job behind a cancelled one did not succeed")
    return time.perf_counter() - start


def _refused(cluster: Cluster, number: signal.Signals) -> float:
    os.kill(cluster.store.pid, number)
    start = time.perf_counter()
    status = post(cluster.client, QUICK).status_code
    seconds = time.perf_counter() - start
    os.kill(cluster.store.pid, signal.SIGCONT)
    if status != 503:
        raise BenchmarkError(f"with no store, a submission was answered {status}")
    return seconds
