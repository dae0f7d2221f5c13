"""Jobs: submitting one, waiting for it, and finding it again."""

import asyncio
import datetime as dt
import time
import uuid
from collections.abc import Mapping
from typing import Any, Self

from .encoding import to_json
from .errors import JobCancelledError, JobFailedError, LatentCreditError, UnavailableError
from .flows import Bound, Flow, M, call
from .frames import Library
from .progress import Watcher, progress_bar
from .records import Record
from .results import Result, warn_of
from .session import Session

_ENDED = ("succeeded", "failed", "cancelled")
# The service answers as soon as the job ends, so this only paces the progress bar.
_POLL = {"Prefer": "wait=1"}
_INTERRUPTS = (KeyboardInterrupt, asyncio.CancelledError)


class Job(Record[M]):
    """A job as it was last seen: `id`, `kind`, `status`, `progress`, `sources` and the rest."""

    id: str
    status: str

    def __init__(
        self, session: Session, document: dict[str, Any], library: Library | None = None
    ) -> None:
        super().__init__(session, document)
        self.library = library

    @call
    def wait(self, timeout: float | None = None) -> Flow[Result[M]]:
        """The result. Ctrl-C cancels the job; a `timeout`, in seconds, leaves it running."""
        with progress_bar(self._session.progress) as show:
            self.document = yield from follow(self._session, self.document, show, timeout)
        require_success(self.document)
        result: Result[M] = Result(self._session, self.document, self.library)
        warn_of(result)
        return result

    @call
    def refresh(self) -> Flow[Self]:
        """Asks how the job is doing now."""
        return self._update("GET")

    @call
    def cancel(self) -> Flow[Self]:
        """Stops the job. One that has ended stays as it is."""
        return self._update("POST", "cancel")

    @call
    def keep(self) -> Flow[Self]:
        """Keeps the job, its request and its data from expiring."""
        return self._update("PUT", "keep")

    @call
    def release(self) -> Flow[Self]:
        """Lets a kept job expire."""
        return self._update("DELETE", "keep")

    @call
    def delete(self) -> Flow[None]:
        """Stops the job, and forgets it."""
        yield from self._session.send("DELETE", "jobs", self.id)

    @call
    def request(self) -> Flow[dict[str, Any]]:
        """The request as it was applied, which `jobs.submit` takes."""
        return self._session.document("GET", "jobs", self.id, "request")

    def __repr__(self) -> str:
        return f"<Job {self.id}: {self.kind}, {self.status}>"

    def _update(self, method: str, *path: str) -> Flow[Self]:
        self.document = yield from self._session.document(method, "jobs", self.id, *path)
        return self


class Jobs(Bound[M]):
    @call
    def get(self, id: str) -> Flow[Job[M]]:
        return Job(self._session, (yield from self._session.document("GET", "jobs", id)))

    @call
    def list(
        self,
        *,
        status: str | None = None,
        kind: str | None = None,
        label: str | None = None,
        since: dt.date | str | None = None,
        until: dt.date | str | None = None,
        limit: int | None = 50,
    ) -> Flow[list[Job[M]]]:
        """Your jobs, newest first. With `limit=None`, all of them."""
        query = {"status": status, "kind": kind, "label": label, "since": since, "until": until}
        found = yield from self._session.listed("jobs", limit, query)
        return [Job(self._session, job) for job in found]

    @call
    def submit(self, kind: str, body: Mapping[str, Any]) -> Flow[Job[M]]:
        """Posts a body as it is, for a `kind` such as `structural.calibrate`."""
        return Job(self._session, (yield from submit(self._session, kind, body, wait=False)))


def submit(
    session: Session, kind: str, body: Mapping[str, Any], *, wait: bool
) -> Flow[dict[str, Any]]:
    """The job. With `wait` it may have ended already, which saves a small job a call."""
    content = to_json(body)
    headers = {"Content-Type": "application/json", "Idempotency-Key": uuid.uuid4().hex}

    def post(more: dict[str, str], retry: bool) -> Flow[dict[str, Any]]:
        return session.document(
            "POST", *kind.split("."), content=content, headers=headers | more, retry=retry
        )

    try:
        return (yield from post(_POLL if wait else {}, retry=True))
    except _INTERRUPTS as interrupt:
        # A submission that was cut short may have arrived, and its key finds that job again.
        try:
            job = yield from post({}, retry=False)
        except LatentCreditError:
            raise interrupt from None
        raise type(interrupt)((yield from _cancel(session, job["id"]))) from None


def follow(
    session: Session, job: dict[str, Any], show: Watcher, timeout: float | None = None
) -> Flow[dict[str, Any]]:
    """The job once it has ended. An interrupt cancels it, and then says what became of it."""
    started = time.monotonic()
    try:
        while job["status"] not in _ENDED or "result" not in job:
            left = 1.0 if timeout is None else max(started + timeout - time.monotonic(), 0)
            wish = {"Prefer": f"wait={min(left, 1):.3f}"}
            job = yield from session.document("GET", "jobs", job["id"], headers=wish)
            if job["status"] not in _ENDED:
                if not left:
                    raise TimeoutError(f"Job {job['id']} has not ended, and goes on.")
                show(job)
    except UnavailableError as error:
        raise UnavailableError(f"{error} Look for job {job['id']} when it is back.") from None
    except _INTERRUPTS as interrupt:
        raise type(interrupt)((yield from _cancel(session, job["id"]))) from None
    return job


def require_success(job: dict[str, Any]) -> None:
    if job["status"] == "failed":
        raise JobFailedError(f"Job {job['id']} failed. {job['error']['detail']}", job["error"])
    if job["status"] == "cancelled":
        raise JobCancelledError(f"Job {job['id']} was cancelled.")


def _cancel(session: Session, job_id: str) -> Flow[str]:
    try:
        job = yield from session.document("POST", "jobs", job_id, "cancel", retry=False)
    except LatentCreditError as error:
        return f"Job {job_id} could not be cancelled. {error}"
    if job["status"] in ("succeeded", "failed"):
        return f"Job {job_id} had already {job['status']}."
    return f"Job {job_id} is cancelled."
