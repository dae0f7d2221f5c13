"""The socket that the API listens on."""

import errno
import socket

from service.cli.errors import CommandError
from service.runtime.loopback import is_loopback
from service.runtime.settings import Settings

BACKLOG = 2048


def listen(host: str, port: int, settings: Settings) -> socket.socket:
    """Binds the address, unless that would open a service with no keys to the network."""
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError) as error:
        raise CommandError(f"--host {host!r} is not an address or a known name.") from error
    # IPv4 first, since every client can reach `localhost` by it.
    family, *_, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    if not (is_loopback(str(address[0])) or settings.api_keys or settings.allow_unauthenticated):
        raise CommandError(
            f"With no keys, anyone who can reach {host} could read every job. "
            "Set LATENT_CREDIT_API_KEYS, or pass --allow-unauthenticated."
        )
    try:
        return socket.create_server(address, family=family, backlog=BACKLOG)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise CommandError(f"Port {port} on {host} is in use. Choose another --port.") from None
        reason = str(error.strerror).partition(" (")[0]
        raise CommandError(f"Cannot listen on {host}, port {port}: {reason}.") from error


def local_address(listener: socket.socket) -> tuple[str, int]:
    """The host and port by which this machine reaches the socket."""
    host, port = listener.getsockname()[:2]
    return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port


def local_url(listener: socket.socket) -> str:
    host, port = local_address(listener)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
