"""A command's one call to the service, and what it prints of the answer."""

import sys
from typing import Any

import orjson


def answer(url: str | None, method: str, *path: str, **options: Any) -> bytes:
    # Imported here, so that the other commands start without an HTTP client.
    from service.cli.remote import connect

    with connect(url) as session:
        return bytes(session.run(session.send(method, *path, **options)).content)


def print_answer(url: str | None, method: str, *path: str, **options: Any) -> None:
    """Writes the body to stdout as it came, and ends it with a line break."""
    content = answer(url, method, *path, **options)
    sys.stdout.buffer.write(content + b"\n" * bool(content and not content.endswith(b"\n")))


def print_list(url: str | None, resource: str, limit: int, **query: Any) -> None:
    """Writes each entry as a line of JSON."""
    from service.cli.remote import connect

    with connect(url) as session:
        for entry in session.run(session.listed(resource, limit, query)):
            sys.stdout.buffer.write(orjson.dumps(entry) + b"\n")
