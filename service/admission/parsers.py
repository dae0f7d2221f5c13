"""The two ways in which a body becomes a table. `offloading` may run this as a process."""

import sys
from collections.abc import Callable
from typing import Any

from pydantic_core import from_json, to_json

from service.admission.inline import parse_body
from service.models.registry import ROLES
from service.runtime.settings import Settings
from service.schemas.datasets import ReadOptions
from service.schemas.problems import ProblemError
from service.tables.core.storage import encode


def _file(content: bytes, options: Any, settings: Settings) -> tuple[Any, bytes]:
    # Imported here, so that the API starts without the libraries that read files.
    from service.tables.files.reading import read_table

    table, description = read_table(content, ReadOptions(**options), settings, ROLES)
    return description.model_dump(mode="json"), encode(table)


def _submission(content: bytes, data_paths: Any, settings: Settings) -> tuple[Any, bytes]:
    body, table = parse_body(content, list(map(tuple, data_paths)), settings)
    return body, b"" if table is None else encode(table)


READERS: dict[str, Callable[[bytes, Any, Settings], tuple[Any, bytes]]] = {
    "file": _file,
    "submission": _submission,
}


def _main(reader: str, options: str) -> None:
    """Reads the body from stdin. Writes a line of JSON, then the table."""
    try:
        document, table = READERS[reader](sys.stdin.buffer.read(), from_json(options), Settings())
        head = {"document": document}
    except ProblemError as error:
        head, table = {"problem": error.problem}, b""
    sys.stdout.buffer.writelines([to_json(head, inf_nan_mode="constants"), b"\n", table])


if __name__ == "__main__":
    _main(*sys.argv[1:])
