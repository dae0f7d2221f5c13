"""What every worker does besides its tasks: report that it is alive, reclaim, and call webhooks."""

from dataclasses import dataclass

import redis

from service.store.keys import LANES, key
from service.store.records import JOB_FIELDS, JobDocument, job_state, new_id
from service.store.scripts import run


@dataclass(frozen=True)
class Webhook:
    """A call that is due."""

    url: str
    job: JobDocument
    attempt: int


def worker_name(host: str) -> str:
    return f"{host}:{new_id()[:8]}"


def has_warm_worker(client: redis.Redis, host: str) -> bool:
    """Whether a worker on this host has reported lately, by the store's clock."""
    seconds, microseconds = client.time()
    entries = client.zrangebyscore(key("workers"), seconds * 10**6 + microseconds, "+inf")
    return any(f" {host}:".encode() in entry for entry in entries)


class Upkeep:
    def __init__(self, client: redis.Redis, worker: str) -> None:
        self._client = client
        self._worker = worker

    def sweep(self, alive_seconds: float, *, reclaim: bool) -> list[str]:
        """Counts this worker as alive for so long, and gives the tasks that were taken back."""
        arguments = {"worker": self._worker, "lanes": LANES, "alive_seconds": alive_seconds}
        lapsed = run(self._client, "upkeep/sweep", arguments | {"reclaim": reclaim})
        return [task.decode() for task in lapsed]

    def is_busy(self) -> bool:
        return bool(run(self._client, "upkeep/held", {"worker": self._worker}))

    def leave(self, *, blameless: bool) -> list[str]:
        """Hands back the tasks that this worker holds, once its processes have stopped."""
        arguments = {"worker": self._worker, "lanes": LANES, "blameless": blameless}
        return [task.decode() for task in run(self._client, "upkeep/release", arguments)]

    def next_webhook(self, hold_seconds: float, max_attempts: int) -> Webhook | None:
        """A call that no other worker will make for `hold_seconds`."""
        terms = {"hold_seconds": hold_seconds, "max_attempts": max_attempts}
        while (due := run(self._client, "upkeep/next_webhook", terms)) is not None:
            job_id, url, attempt = due[0].decode(), due[1].decode(), due[2]
            values = self._client.hmget(key("job", job_id), JOB_FIELDS)
            if any(values):
                record = dict(zip(JOB_FIELDS, values, strict=True))
                return Webhook(url, job_state(job_id, record), attempt)
        return None

    def retry_webhook(self, webhook: Webhook, seconds: float) -> None:
        run(self._client, "upkeep/retry_webhook", {"id": webhook.job["id"], "seconds": seconds})

    def drop_webhook(self, webhook: Webhook) -> None:
        self._client.zrem(key("webhooks"), webhook.job["id"])
