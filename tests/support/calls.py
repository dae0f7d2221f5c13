"""What a client does over HTTP, and jobs of known lengths to do it with."""

from service.models.kinds import KINDS
from tests.support.service import wait_for

WAIT = {"Prefer": "wait=100"}
QUICK = ("structural.calibrate", KINDS["structural.calibrate"].contract.example)
# Settings under which ENDLESS is accepted.
UNLIMITED = {"max_simulated_values": 10**13}


def scenarios(count, steps=50):
    """A single job whose length grows with `count`."""
    parameters = {"reversion_speed": 1, "long_run_mean": 5, "volatility": 2, "correlation": 0.3}
    body = {"parameters": parameters, "portfolio_size": 20, "barrier": 1, "steps": steps}
    return "correlated-diffusion.evaluate", body | {"scenarios": count}


def study(replications):
    """A job of many short fits."""
    simulate = KINDS["structural.study"].contract.example["simulate"]
    return "structural.study", {"simulate": simulate, "replications": replications, "seed": 1}


SLOW = scenarios(70_000)
ENDLESS = scenarios(5_000_000, steps=2000)


def post(client, job, headers=None):
    kind, body = job
    return client.post(KINDS[kind].path, json=body, headers=headers)


def submit(client, job, headers=None):
    """The id of a job that is accepted."""
    reply = post(client, job, headers)
    assert reply.status_code == 202, reply.text
    return reply.json()["id"]


def ended(client, job_id, headers=None):
    return client.get(f"/v1/jobs/{job_id}", headers=WAIT | (headers or {})).json()


def result(client, job):
    """The result of a job that must succeed."""
    answer = post(client, job, WAIT).json()
    assert answer["status"] == "succeeded", answer
    return answer["result"]


def under_way(client, job_id, attempts=1):
    """Waits until this attempt at the job has done some of its work, and gives the job."""

    def look():
        job = client.get(f"/v1/jobs/{job_id}").json()
        assert job["status"] in ("queued", "running"), job
        return job["attempts"] >= attempts and job["progress"] > 0 and job

    return wait_for(look, "the job to be under way", interval=0.02)


def upload(client, content, headers=None):
    """The id of a dataset that is accepted."""
    reply = client.post("/v1/datasets", content=content, headers=headers)
    assert reply.status_code == 201, reply.text
    return reply.json()["id"]


def refusal(reply):
    """The status and the code of a problem document."""
    assert reply.headers["content-type"] == "application/problem+json", reply.text
    assert reply.json()["status"] == reply.status_code
    return reply.status_code, reply.json()["code"]
