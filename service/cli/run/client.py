"""The calls that `run` makes to a service."""

import json
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http import HTTPStatus
from typing import Any

import httpx

from service.cli.environment import API_KEY_VARIABLE
from service.cli.errors import CommandError
from service.runtime.hosts import is_loopback
from service.schemas.jobs import ENDED

# Reading a large upload, or writing a large workbook, takes the service a while.
TIMEOUT = httpx.Timeout(600, connect=10)
# The service answers as soon as the job ends, so this only paces the progress bar.
POLL = {"Prefer": "wait=1"}
# How long a service that holds our job may be away, as it is during a restart.
OUTAGE_SECONDS = 60.0
RETRY_SECONDS = 0.5
_AWAY = (HTTPStatus.BAD_GATEWAY, HTTPStatus.SERVICE_UNAVAILABLE, HTTPStatus.GATEWAY_TIMEOUT)


class UnavailableError(CommandError):
    """The service cannot answer now, and may later."""


class Client:
    """Each method gives the service's answer, or raises its refusal as one line."""

    def __init__(self, http: httpx.Client) -> None:
        self._http = http
        # Without the password that a proxy in front of the service may need.
        self._url = str(http.base_url.copy_with(userinfo=b"")).rstrip("/")

    def upload(self, name: str, content: bytes, query: list[tuple[str, str]]) -> dict[str, Any]:
        files = {"file": (name, content, "application/octet-stream")}
        return self._document(self._send("POST", "/v1/datasets", params=query, files=files))

    def run(
        self, path: str, body: dict[str, Any], show: Callable[[dict[str, Any]], None]
    ) -> tuple[dict[str, Any], bytes]:
        """Submits a job and gives it, parsed and as it came, once it has ended.

        An interrupt cancels the job, and is raised again with what became of it.
        """
        headers = {"Content-Type": "application/json", "Idempotency-Key": uuid.uuid4().hex}

        def submit() -> dict[str, Any]:
            response = self._send("POST", path, content=json.dumps(body), headers=headers)
            return self._document(response)

        job = None
        try:
            job = submit()
            while True:
                show(job)
                response = self._poll(job["id"])
                job = self._document(response)
                if job["status"] in ENDED:
                    return job, response.content
        except KeyboardInterrupt:
            # A submission that was cut short may have arrived, and its key finds that job again.
            raise KeyboardInterrupt(self._cancel((job or submit())["id"])) from None

    def download(self, job_id: str, resource: str) -> bytes:
        return self._send("GET", f"/v1/jobs/{job_id}/{resource}").content

    def _poll(self, job_id: str) -> httpx.Response:
        deadline = time.monotonic() + OUTAGE_SECONDS
        while True:
            try:
                return self._send("GET", f"/v1/jobs/{job_id}", headers=POLL)
            except UnavailableError as error:
                if time.monotonic() > deadline:
                    raise CommandError(f"{error} Look for job {job_id} when it is back.") from None
                time.sleep(RETRY_SECONDS)

    def _cancel(self, job_id: str) -> str:
        try:
            job = self._document(self._send("POST", f"/v1/jobs/{job_id}/cancel"))
        except CommandError as error:
            return f"Job {job_id} could not be cancelled. {error}"
        if job["status"] in ("succeeded", "failed"):
            return f"Job {job_id} had already {job['status']}."
        return f"Job {job_id} is cancelled."

    def _send(self, method: str, path: str, **options: Any) -> httpx.Response:
        try:
            response = self._http.request(method, path, **options)
        except httpx.RequestError as error:
            reason = str(error).rstrip(".") or type(error).__name__
            raise UnavailableError(f"Cannot reach {self._url}: {reason}.") from error
        if response.is_success:
            return response
        if response.status_code == HTTPStatus.UNAUTHORIZED:
            raise CommandError(f"{self._url} needs a key that it knows. Set {API_KEY_VARIABLE}.")
        refusal = UnavailableError if response.status_code in _AWAY else CommandError
        if response.headers.get("Content-Type") == "application/problem+json":
            raise refusal(response.json()["detail"])
        raise refusal(f"{self._url} answered {response.status_code} {response.reason_phrase}.")

    def _document(self, response: httpx.Response) -> dict[str, Any]:
        try:
            document = response.json()
        except ValueError:
            document = None
        if not isinstance(document, dict) or "id" not in document:
            raise CommandError(f"{self._url} does not answer as a latent-credit service does.")
        return document


@contextmanager
def connect(url: str, key: str | None) -> Iterator[Client]:
    """A client of the service at `url`."""
    address = _parse_url(url)
    headers = {}
    if key := (key or "").strip():
        if not key.isprintable():
            raise CommandError(f"{API_KEY_VARIABLE} holds a line break or a control character.")
        headers[b"Authorization"] = f"Bearer {key}".encode()
    # The environment's proxy cannot reach this machine's loopback, and must not see its data.
    remote = not is_loopback(address.host)
    with httpx.Client(base_url=address, headers=headers, timeout=TIMEOUT, trust_env=remote) as http:
        yield Client(http)


def _parse_url(url: str) -> httpx.URL:
    try:
        address = httpx.URL(url)
        if address.scheme in ("http", "https") and address.host and (address.port or 0) < 2**16:
            return address
    except httpx.InvalidURL:
        pass
    raise CommandError("Write the service's URL as http://host:port or https://host.")
