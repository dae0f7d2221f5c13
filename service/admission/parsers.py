"""The two ways in which a body becomes a table. `offloading` may run this as a process."""

from collections.abc import Callable
from typing import Any

from service.admission.inline import parse_body
from service.admission.side_process import answer
from service.models.registry import ROLES
from service.runtime.settings import Settings
from service.schemas.uploads import ReadOptions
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


if __name__ == "__main__":
    answer(lambda content, reader, options: READERS[reader](content, options, Settings()))
