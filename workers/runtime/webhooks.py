"""Tells a client's server that a job has ended, signed as the Standard Webhooks scheme has it."""

import base64
import hmac
import logging
import ssl
import threading
import time
from collections.abc import Sequence
from contextlib import suppress

import httpx
import orjson

from service.runtime.settings import Settings
from service.schemas.checks.webhooks import check_webhook
from service.schemas.problems import ProblemError
from service.store.connection import StoreError
from service.store.upkeep import Upkeep, Webhook

# The waits between attempts, in seconds. They add up to about six hours.
RETRY_SECONDS = (1, 4, 16, 64, 256, 1024, 4096, 16384)
_TIMEOUT_SECONDS = 5.0
_POLL_SECONDS = 0.25
# A receiver that hangs holds up one of them.
_CALLERS = 4
# By this status a receiver says that it wants no more calls.
_GONE = "status 410"

logger = logging.getLogger(__name__)


def start_webhooks(upkeep: Upkeep, settings: Settings) -> None:
    """Starts the threads that make the calls."""
    trust = _trust()
    for _ in range(_CALLERS):
        threading.Thread(target=_call_forever, args=(upkeep, settings, trust), daemon=True).start()


def signed_headers(keys: Sequence[bytes], job_id: str, body: bytes) -> dict[str, str]:
    stamp = str(int(time.time()))
    digests = [hmac.digest(key, f"{job_id}.{stamp}.".encode() + body, "sha256") for key in keys]
    return {
        "Content-Type": "application/json",
        "Webhook-Id": job_id,
        "Webhook-Timestamp": stamp,
        "Webhook-Signature": " ".join(f"v1,{base64.b64encode(one).decode()}" for one in digests),
    }


def _trust() -> ssl.SSLContext:
    """The authorities in SSL_CERT_FILE or SSL_CERT_DIR, or else the usual ones."""
    try:
        return httpx.create_ssl_context(trust_env=True)
    except OSError as error:
        logger.warning("SSL_CERT_FILE cannot be read, so webhooks do without it: %s", error)
        return httpx.create_ssl_context(trust_env=False)


def _call_forever(upkeep: Upkeep, settings: Settings, trust: ssl.SSLContext) -> None:
    # A redirect, or a proxy from the environment, could lead anywhere, past the operator's list.
    with httpx.Client(
        verify=trust, timeout=_TIMEOUT_SECONDS, follow_redirects=False, trust_env=False
    ) as client:
        while True:
            with suppress(StoreError, ProblemError):
                while webhook := upkeep.next_webhook(4 * _TIMEOUT_SECONDS, len(RETRY_SECONDS) + 1):
                    fault = _call(client, webhook, settings)
                    if fault is not None:
                        fields = {"job_id": webhook.job["id"], "attempt": webhook.attempt}
                        logger.warning("A webhook failed: %s", fault, extra={"fields": fields})
                    if fault in (None, _GONE) or webhook.attempt > len(RETRY_SECONDS):
                        upkeep.drop_webhook(webhook)
                    else:
                        upkeep.retry_webhook(webhook, RETRY_SECONDS[webhook.attempt - 1])
            time.sleep(_POLL_SECONDS)


def _call(client: httpx.Client, webhook: Webhook, settings: Settings) -> str | None:
    """What went wrong, if anything. The URL may hold a token, so it is never part of that."""
    body = orjson.dumps(webhook.job)
    headers = signed_headers(settings.webhook_keys, webhook.job["id"], body)
    try:
        # The list may have changed since the job was accepted.
        check_webhook(webhook.url, settings)
        # Streamed, so that the body of the reply is never read.
        with client.stream("POST", webhook.url, content=body, headers=headers) as reply:
            return None if reply.is_success else f"status {reply.status_code}"
    except ProblemError as error:
        return error.problem.code
    except (httpx.HTTPError, httpx.InvalidURL, OverflowError, UnicodeError) as error:
        return type(error).__name__
