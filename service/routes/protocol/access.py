"""Who a request is from, and whether it may come in."""

import hashlib
import hmac
import re
from urllib.parse import urlsplit

from starlette.datastructures import Headers

from service.runtime.loopback import is_loopback
from service.runtime.settings import Settings
from service.schemas.problems import ProblemError

# The owner of everything when no keys are set. No key can have this name.
ANONYMOUS = ""


class Access:
    def __init__(self, settings: Settings) -> None:
        self._keys = [(name, _digest(key.get_secret_value())) for name, key in settings.api_keys]
        self._any_host = settings.allow_unauthenticated
        public = urlsplit(settings.public_url or "")
        self._public_name = _without_port(public.netloc) or None
        self._public_origin = f"{public.scheme}://{public.netloc}" if public.netloc else None

    def owner(self, path: str, headers: Headers) -> str:
        """The name of the request's key, or the refusal of the request."""
        if not self._keys:
            self._refuse_other_sites(headers)
        elif path == "/metrics" or path.split("/")[1:2] == ["v1"]:
            return self._key_owner(headers.get("authorization", ""))
        return ANONYMOUS

    def _key_owner(self, authorization: str) -> str:
        scheme, _, key = authorization.partition(" ")
        # Digests have one length, and every key is tried, so the time tells nothing of any.
        offered = _digest(key.strip())
        owners = [name for name, digest in self._keys if hmac.compare_digest(digest, offered)]
        if scheme.lower() != "bearer" or not owners:
            raise ProblemError(
                "unauthorized", "Send a valid API key as `Authorization: Bearer KEY`.", status=401
            )
        return owners[0]

    def _refuse_other_sites(self, headers: Headers) -> None:
        """With no key to ask for, any page in the user's browser could otherwise call us."""
        host = headers.get("host", "").lower()
        name = _without_port(host)
        if not (self._any_host or is_loopback(name) or name == self._public_name):
            raise ProblemError(
                "foreign_host",
                "With no API keys, the service answers only to localhost. "
                "Set LATENT_CREDIT_API_KEYS to reach it by another name, "
                "or LATENT_CREDIT_PUBLIC_URL to the address of its proxy.",
                status=403,
            )
        origin = headers.get("origin")
        own = (f"http://{host}", f"https://{host}", self._public_origin)
        if origin is not None and origin.lower() not in own:
            raise ProblemError(
                "foreign_origin",
                "With no API keys, the service answers no page but its own. Behind a proxy, "
                "set LATENT_CREDIT_PUBLIC_URL to the address that the browser shows.",
                status=403,
            )


def _without_port(host: str) -> str:
    return re.sub(r":\d+$", "", host)


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode()).digest()
