"""The connection to one service: its address and key, and the retrying of calls."""

import datetime as dt
import os
import time
from collections.abc import Mapping
from contextlib import suppress
from email.utils import parsedate_to_datetime
from functools import cached_property, partial
from typing import Any
from urllib.parse import quote

import httpx

from .errors import LatentCreditError, UnavailableError, refusal
from .flows import Flow, drive, drive_async
from .frames import Library
from .loopback import is_loopback

URL_VARIABLE, KEY_VARIABLE = "LATENT_CREDIT_URL", "LATENT_CREDIT_API_KEY"
DEFAULT_URL = "http://127.0.0.1:8000"
# Reading a large upload, or writing a large workbook, takes the service a while.
_TIMEOUT = httpx.Timeout(600, connect=10)
_RETRIED = (429, *UnavailableError.statuses)
_FIRST_PAUSE, _LONGEST_PAUSE = 0.1, 2.0


class Session:
    def __init__(
        self,
        url: str | None,
        key: str | None,
        *,
        blocking: bool = True,
        retry_seconds: float,
        connect_seconds: float,
        progress: bool = False,
        frames: Library | None = None,
    ) -> None:
        address = _parse_url(url or os.environ.get(URL_VARIABLE) or DEFAULT_URL)
        key = (os.environ.get(KEY_VARIABLE, "") if key is None else key).strip()
        if not key.isprintable():
            raise LatentCreditError(f"{KEY_VARIABLE} holds a line break or a control character.")
        self._options: dict[str, Any] = {
            "base_url": address,
            "headers": {b"Authorization": f"Bearer {key}".encode()} if key else {},
            "timeout": _TIMEOUT,
            # The environment's proxy cannot reach our loopback, and must not see its data.
            "trust_env": not is_loopback(address.host),
        }
        # Without the password that a proxy in front of the service may need.
        self.url = str(address.copy_with(userinfo=b"")).rstrip("/")
        self.progress, self.frames = progress, frames
        # The dataset that each uploaded file became, by the file's digest.
        self.uploaded: dict[bytes, str] = {}
        self._blocking, self._retry_seconds = blocking, retry_seconds
        self._patience = min(connect_seconds, retry_seconds)

    def __reduce__(self) -> tuple[Any, ...]:
        """Lets a result be pickled. The key is left out, and taken from the environment again."""
        seconds = {"retry_seconds": self._retry_seconds, "connect_seconds": self._patience}
        manner = {"blocking": self._blocking, "progress": self.progress, "frames": self.frames}
        options: dict[str, Any] = seconds | manner
        return partial(Session, **options), (self.url, None)

    @cached_property
    def http(self) -> httpx.Client:
        return httpx.Client(**self._options)

    @cached_property
    def async_http(self) -> httpx.AsyncClient:
        return httpx.AsyncClient(**self._options)

    def run(self, flow: Flow[Any]) -> Any:
        """The flow's answer, or in the async client a coroutine that gives it."""
        return drive(flow, self.http) if self._blocking else drive_async(flow, self.async_http)

    def send(
        self,
        method: str,
        *path: str,
        query: Mapping[str, Any] | None = None,
        retry: bool = True,
        **options: Any,
    ) -> Flow[httpx.Response]:
        """A call under `/v1` that succeeds, made again while the service is away or busy."""
        http = self.http if self._blocking else self.async_http
        address = "/v1/" + "/".join(quote(part, safe="") for part in path)
        given = {name: _text(value) for name, value in (query or {}).items() if value is not None}
        pause, failing_since = _FIRST_PAUSE, None
        while True:
            try:
                response = yield http.build_request(method, address, params=given, **options)
            except httpx.RequestError as cause:
                reason = str(cause).rstrip(".") or type(cause).__name__
                error: LatentCreditError = UnavailableError(f"Cannot reach {self.url}: {reason}.")
                if not isinstance(cause, httpx.ConnectError | httpx.ConnectTimeout):
                    self._patience = self._retry_seconds
                wait = pause
            else:
                self._patience = self._retry_seconds
                if response.is_success:
                    return response
                error, wait = self._refusal(response), _retry_after(response, pause)
            failing_since = failing_since or time.monotonic()
            late = time.monotonic() + wait - failing_since > self._patience
            if late or not retry or error.status not in (None, *_RETRIED):
                raise error
            yield wait
            pause = min(2 * pause, _LONGEST_PAUSE)

    def document(self, method: str, *path: str, **options: Any) -> Flow[dict[str, Any]]:
        """As `send`, for a call that answers with a JSON object."""
        response = yield from self.send(method, *path, **options)
        with suppress(ValueError):
            if isinstance(document := response.json(), dict):
                return document
        raise LatentCreditError(f"{self.url} does not answer as a latent-credit service does.")

    def listed(
        self, resource: str, limit: int | None, query: Mapping[str, Any] | None = None
    ) -> Flow[list[dict[str, Any]]]:
        """Up to `limit` entries of a list, from as many pages as that takes."""
        found: list[dict[str, Any]] = []
        cursor = None
        while limit is None or len(found) < limit:
            size = 1000 if limit is None else min(limit - len(found), 1000)
            asked = {**(query or {}), "limit": size, "cursor": cursor}
            page = yield from self.document("GET", resource, query=asked)
            found += page[resource]
            if (cursor := page["next_cursor"]) is None:
                break
        return found

    def _refusal(self, response: httpx.Response) -> LatentCreditError:
        problem: dict[str, Any] = {"status": response.status_code}
        message = f"{self.url} answered {response.status_code} {response.reason_phrase}."
        if response.headers.get("Content-Type") == "application/problem+json":
            problem |= response.json()
            message = problem["detail"]
        if response.status_code == httpx.codes.UNAUTHORIZED:
            message = f"{self.url} needs a key that it knows. Set {KEY_VARIABLE}."
        return refusal(message, problem)


def _parse_url(url: str) -> httpx.URL:
    with suppress(httpx.InvalidURL):
        address = httpx.URL(url)
        if address.scheme in ("http", "https") and address.host and (address.port or 0) < 2**16:
            return address
    raise LatentCreditError("Write the service's URL as http://host:port or https://host.")


def _retry_after(response: httpx.Response, otherwise: float) -> float:
    """The header holds seconds or, from some proxies, a date."""
    value = response.headers.get("Retry-After", "")
    with suppress(ValueError, TypeError):
        if value.isdigit():
            return max(float(value), _FIRST_PAUSE)
        return max(
            (parsedate_to_datetime(value) - dt.datetime.now(dt.UTC)).total_seconds(), otherwise
        )
    return otherwise


def _text(value: Any) -> Any:
    return value.isoformat() if isinstance(value, dt.date) else value
