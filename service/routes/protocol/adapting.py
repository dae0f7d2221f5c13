"""Puts the forms that HTTP and proxies allow into the one form that the routes know."""

from starlette.types import Message, Scope, Send

# Several lines of one of these mean the same as one line with commas.
_LISTS = (b"prefer", b"accept-encoding", b"content-encoding")


def own_path(path: str, prefix: str) -> str:
    """The path of a route, whether or not a proxy has taken its prefix off."""
    return (path.removeprefix(prefix) or "/") if f"{path}/".startswith(f"{prefix}/") else path


def plain_request(scope: Scope, prefix: str) -> Scope:
    """A copy with the prefix in its path, GET for HEAD, and each list on one line."""
    headers = [header for header in scope["headers"] if header[0] not in _LISTS]
    for name in _LISTS:
        if lines := [value for other, value in scope["headers"] if other == name]:
            headers.append((name, b", ".join(lines)))
    return {
        **scope,
        "method": "GET" if scope["method"] == "HEAD" else scope["method"],
        "root_path": prefix,
        "path": prefix + own_path(scope["path"], prefix),
        "headers": headers,
    }


def under_prefix(headers: list[tuple[bytes, bytes]], prefix: str) -> list[tuple[bytes, bytes]]:
    """A reply's headers, with its `Location` as the caller can reach it."""
    return [
        (name, prefix.encode() + value if name == b"location" and value[:1] == b"/" else value)
        for name, value in headers
    ]


def without_body(send: Send) -> Send:
    """Ends a reply at its headers. A stream then stops, as it does when its caller leaves."""

    async def send_head(message: Message) -> None:
        if message["type"] == "http.response.start":
            await send(message)
            await send({"type": "http.response.body"})

    return send_head
