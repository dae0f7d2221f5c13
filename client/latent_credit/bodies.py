"""Makes a request's body of a call's arguments, and uploads the files and large frames."""

import hashlib
import os
from collections.abc import Mapping
from typing import Any

from .calibrations import Calibration
from .datasets import Content, Dataset, as_file, upload
from .encoding import with_blanks
from .flows import Flow
from .frames import Library, columns_of, file_of, library_of, plain_frame
from .generated.kinds import FIELDS, SELECTION, TABLE_FIELDS
from .jobs import Job
from .results import Result
from .session import Session

# What can stand for a table: `data`, a `portfolio`, or an item of `join`.
Source = Content | Dataset[Any] | Result[Any] | Mapping[str, Any]
Parameters = Result[Any] | Job[Any] | Calibration[Any] | Mapping[str, Any]

_INLINE_CELLS = 20_000
_SOURCES = {"dataset_id", "columns", "job_id"}
# The fields within which a table or a result may stand. The body itself has no name.
_HOLDERS = ("", "calibrate", "evaluate", "simulate", "data")
# The table of a result that serves as data, where the call names none.
_USUAL_TABLES = ("data", "forecasts", "fits")


class Body:
    """One call's request. `library` is that of the first frame or result in it."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.library: Library | None = None
        # The digests of the files that were not sent, since the session had sent them before.
        self.reused: list[bytes] = []

    def build(
        self, kind: str, data: Source | None, options: Mapping[str, Any]
    ) -> Flow[dict[str, Any]]:
        """Puts each option where it belongs: in the body, in its fit, or in that fit's data."""
        body = {name: value for name, value in options.items() if name in FIELDS[kind]}
        others = {name: value for name, value in options.items() if name not in body}
        holder = body
        if "calibrate" in FIELDS[kind]:
            fit = "evaluate" if {"evaluate", "parameters"} & options.keys() else "calibrate"
            if data is not None or others:
                holder = body[fit] = dict(body.get(fit) or {})
        selection = {name: others.pop(name) for name in SELECTION if name in others}
        holder |= others
        if data is not None:
            selection = (yield from self._table(data)) | selection
        if selection:
            holder["data"] = {**holder.get("data", {}), **selection}
        return (yield from self._convert("", body))

    def _convert(self, name: str, value: Any) -> Flow[Any]:
        if name == "parameters" and isinstance(value, Calibration):
            return {"calibration": value.name, "version": value.version}
        if name == "parameters" and isinstance(value, Result | Job):
            self.library = self.library or value.library
            return {"job_id": value.document["id"]}
        if name == "join":
            items = []
            for item in value if isinstance(value, list | tuple) else [value]:
                items.append((yield from self._table(item, inline=False)))
            return items
        if _is_table(name, value):
            return (yield from self._table(value))
        if not isinstance(value, Mapping) or name not in _HOLDERS:
            return value
        converted = {}
        for field, item in value.items():
            converted[field] = yield from self._convert(field, item)
        return converted

    def _table(self, source: Any, *, inline: bool = True) -> Flow[dict[str, Any]]:
        if isinstance(source, Dataset):
            return {"dataset_id": source.id}
        if isinstance(source, Result):
            self.library = self.library or source.library
            usual = next((name for name in _USUAL_TABLES if name in [*source.tables]), None)
            return {"job_id": source.job_id, "table": usual}
        if isinstance(source, Mapping) and "data" in source:
            rest = {name: value for name, value in source.items() if name != "data"}
            return (yield from self._table(source["data"], inline=inline)) | rest
        if isinstance(source, Mapping) and (inline or _SOURCES & source.keys()):
            return dict(source) if _SOURCES & source.keys() else {"columns": with_blanks(source)}
        if library := library_of(source):
            self.library = self.library or library
            frame = plain_frame(source)
            if inline and frame.shape[0] * frame.shape[1] <= _INLINE_CELLS:
                return {"columns": columns_of(frame)}
            source = file_of(frame)
        return {"dataset_id": (yield from self._upload_once(*as_file(source)))}

    def _upload_once(self, name: str | None, content: bytes) -> Flow[str]:
        digest, uploaded = hashlib.sha256(content).digest(), self._session.uploaded
        if digest in uploaded:
            self.reused.append(digest)
        else:
            uploaded[digest] = (yield from upload(self._session, name, content, {}))["id"]
        return uploaded[digest]


def _is_table(name: str, value: Any) -> bool:
    if name in TABLE_FIELDS:
        return not isinstance(value, list | tuple | None)
    return name == "data" and (
        isinstance(value, str | os.PathLike | Dataset | Result) or bool(library_of(value))
    )
