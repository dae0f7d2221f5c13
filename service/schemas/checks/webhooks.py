"""Which URLs the service may call when a job ends."""

import re

from service.runtime.settings import DEFAULT_PORTS, Settings
from service.schemas.problems import ProblemError

# Only the plainest form, on whose host every URL parser agrees: no user, escape or backslash.
_URL = re.compile(
    r"(?P<scheme>https?)://(?P<host>[a-z0-9.-]+|\[[0-9a-f:]+\])(:(?P<port>\d{1,5}))?"
    r"([/?][!-\[\]-~]{0,2000})?",
    re.IGNORECASE | re.ASCII,
)


def check_webhook(url: str, settings: Settings) -> None:
    """Refuses a URL unless the operator lists its `host`, or its `host:port`."""
    if not (parts := _URL.fullmatch(url)):
        raise ProblemError(
            "invalid_request", "Webhook-Url must read http(s)://host[:port]/path, with no user."
        )
    host = parts["host"].lower()
    port = parts["port"] or DEFAULT_PORTS[parts["scheme"].lower()]
    if not {host, f"{host}:{port}"} & set(settings.webhook_hosts):
        raise ProblemError(
            "webhook_not_allowed",
            f"Webhook-Url names {host[:100]}, which is not an allowed host. "
            "Ask the operator to list it in LATENT_CREDIT_WEBHOOK_HOSTS.",
        )
