import asyncio
from dataclasses import dataclass

import pytest

from service.runtime.settings import Settings
from service.store.connection import Connection, connect
from service.store.datasets import Datasets
from service.store.jobs import Jobs
from service.store.tasks import Tasks
from service.store.upkeep import Upkeep
from service.store.work import Work
from tests.support.service import Store


@dataclass
class Sides:
    """The API's and a worker's views of one empty store. `wait` runs a coroutine."""

    redis: object
    wait: object
    jobs: Jobs
    datasets: Datasets
    tasks: Tasks
    upkeep: Upkeep

    def submit(self, owner="ann", **parts):
        work = Work(kind="model.calibrate", seed=0, input_sha256="ab", **{"request": b"{}"} | parts)
        return self.wait(self.jobs.submit(owner, work))["id"]

    def state(self, job_id, owner="ann"):
        return self.wait(self.jobs.state(owner, job_id))

    def result(self, job_id):
        return self.wait(self.wait(self.jobs.result(self.state(job_id))).read())

    def lapse(self, claim):
        """Lets a lease run out, and sweeps."""
        self.redis.zadd("latent-credit:leases", {claim.task: 0})
        return self.upkeep.sweep(5, reclaim=True)


@pytest.fixture(scope="module")
def store():
    with Store() as running:
        yield running


@pytest.fixture
def sides(store):
    store.redis.flushall()
    settings = Settings.model_construct()
    with asyncio.Runner() as runner, connect(store.url) as client:
        connection = Connection(store.url)
        yield Sides(
            store.redis,
            runner.run,
            Jobs(connection, settings),
            Datasets(connection, settings),
            Tasks(client, 60),
            Upkeep(client, "one"),
        )
        runner.run(connection.close())
