"""Datasets: files and frames that the service holds."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Protocol, Unpack

from .encoding import to_json, with_blanks
from .flows import Bound, Flow, M, call
from .frames import file_of, library_of, plain_frame
from .generated.options import ReadOptions
from .records import FilePath, Record, save
from .session import Session


class Frame(Protocol):
    """A frame or a series of pandas or Polars."""

    def head(self) -> Any: ...


Content = Frame | FilePath | bytes | Mapping[str, Sequence[Any]]


class Dataset(Record[M]):
    """An upload as it was read: `id`, `rows`, `columns`, `warnings`, `roles` and the rest."""

    id: str

    @call
    def append(
        self,
        data: Content,
        *,
        restated: Literal["refuse", "replace"] = "refuse",
        key: Sequence[str] = (),
        **reading: Unpack[ReadOptions],
    ) -> Flow["Dataset[M]"]:
        """A new dataset of this one's rows and the given ones. This one stays as it is."""
        query = {"restated": restated, "key": [key] if isinstance(key, str) else [*key], **reading}
        read = yield from upload(self._session, *as_file(data), query, self.id, "append")
        return Dataset(self._session, read)

    @call
    def save_table(self, path: FilePath) -> Flow[Path]:
        """Writes the table, as it was read, as CSV."""
        return save(self._session, path, "datasets", self.id, "table.csv")

    @call
    def delete(self) -> Flow[None]:
        yield from self._session.send("DELETE", "datasets", self.id)

    def __repr__(self) -> str:
        return f"<Dataset {self.id}: {self.name!r}, {self.rows:,} rows>"


class Datasets(Bound[M]):
    @call
    def upload(
        self, data: Content, *, name: str | None = None, **reading: Unpack[ReadOptions]
    ) -> Flow[Dataset[M]]:
        """Sends a frame or a file. The options override what the service detects."""
        read = yield from upload(self._session, *as_file(data), {"name": name, **reading})
        return Dataset(self._session, read)

    @call
    def get(self, id: str) -> Flow[Dataset[M]]:
        return Dataset(self._session, (yield from self._session.document("GET", "datasets", id)))

    @call
    def list(self, *, limit: int | None = 50) -> Flow[list[Dataset[M]]]:
        """Your datasets, newest first. With `limit=None`, all of them."""
        found = yield from self._session.listed("datasets", limit)
        return [Dataset(self._session, dataset) for dataset in found]


def as_file(data: Content) -> tuple[str | None, bytes]:
    """The file's name, if it has one, and its bytes."""
    if isinstance(data, bytes):
        return None, data
    if isinstance(data, str | os.PathLike):
        path = Path(data).expanduser()
        return path.name.encode(errors="replace").decode(), path.read_bytes()
    if library_of(data):
        return None, file_of(plain_frame(data))
    if isinstance(data, Mapping):
        return None, to_json(with_blanks(data))
    raise TypeError(f"Data is a frame, a path or a dict of columns, not a {type(data).__name__}.")


def upload(
    session: Session, name: str | None, content: bytes, query: Mapping[str, Any], *path: str
) -> Flow[dict[str, Any]]:
    body: dict[str, Any] = {"content": content}
    if name is not None:
        body = {"files": {"file": (name, content, "application/octet-stream")}}
    return session.document("POST", "datasets", *path, query=query, **body)
