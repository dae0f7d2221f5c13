"""What `run` sends: a request, and the files that become its datasets."""

import json
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from service.cli.errors import CommandError
from service.cli.run.assignments import assign, split_pair
from service.models.kinds import KINDS, JobKind
from service.models.operations import OPERATIONS
from service.models.registry import MODELS
from service.schemas.spelling import did_you_mean

STDIN = Path("-")


@dataclass(frozen=True)
class Upload:
    """A file, and the object within the request that is to get its `dataset_id`."""

    name: str
    content: bytes
    query: list[tuple[str, str]]
    target: dict[str, Any]


@dataclass(frozen=True)
class Submission:
    """A request that is whole once its files are uploaded."""

    kind: JobKind
    body: dict[str, Any]
    uploads: list[Upload]


def build_submission(
    model: str,
    operation: str,
    *,
    file: Path | None = None,
    request: Path | None = None,
    assignments: Sequence[str] = (),
    reading: Sequence[str] = (),
    joins: Sequence[Path] = (),
    attachments: Sequence[tuple[str, Path]] = (),
) -> Submission:
    """Reads the files and the options, and refuses what cannot go together."""
    kind = _kind(model, operation)
    if [file, request, *joins, *(path for _, path in attachments)].count(STDIN) > 1:
        raise CommandError("Only one file can come from stdin.")
    if reading and file is None:
        raise CommandError("--read says how to read FILE, and no FILE is given.")
    body = {} if request is None else _parse_request(request)
    if assignments:
        schema = kind.contract.request.model_json_schema()
        for assignment in assignments:
            assign(body, assignment, schema)
    query = [split_pair("--read", pair) for pair in reading]
    uploads = []
    if file is not None:
        uploads.append(_main_upload(file, query, _data(kind, body)))
    elif kind.operation.needs_data and not _sources(_data(kind, body)):
        raise CommandError(
            f"`{kind.operation.name}` needs data. Name a FILE, or put data in the request."
        )
    if joins:
        uploads += _joined_uploads(joins, _data(kind, body))
    for field, path in attachments:
        uploads.append(
            Upload(input_name(path), read_input(path), [], _object_at(body, field.split(".")))
        )
    return Submission(kind, body, uploads)


def _kind(model: str, operation: str) -> JobKind:
    if model not in MODELS:
        near = did_you_mean(model, MODELS)
        raise CommandError(f"No model is named {model!r}. Choose from: {', '.join(MODELS)}.{near}")
    if operation not in OPERATIONS:
        near = did_you_mean(operation, OPERATIONS)
        raise CommandError(
            f"No operation is named {operation!r}. Choose from: {', '.join(OPERATIONS)}.{near}"
        )
    return KINDS[f"{model}.{operation}"]


def read_input(path: Path) -> bytes:
    try:
        return sys.stdin.buffer.read() if path == STDIN else path.read_bytes()
    except OSError as error:
        raise CommandError(f"Cannot read {path}: {error.strerror}.") from error


def _parse_request(path: Path) -> dict[str, Any]:
    try:
        body = json.loads(read_input(path), object_pairs_hook=_distinct_fields)
    except (ValueError, RecursionError) as error:
        raise CommandError(f"--request {path} is not valid JSON: {error}.") from None
    if not isinstance(body, dict):
        raise CommandError(f"--request {path} must hold one JSON object.")
    return body


def _distinct_fields(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for name, count in Counter(name for name, _ in pairs).items():
        if count > 1:
            raise ValueError(f"field {name!r} is given twice")
    return dict(pairs)


def _data(kind: JobKind, body: dict[str, Any]) -> dict[str, Any]:
    """The request's `data`, made if it has none."""
    if not kind.operation.data_path:
        raise CommandError(
            f"`{kind.operation.name}` takes no data file. "
            "Give its fields with --set, or with --request."
        )
    begun = (path for path in kind.operation.data_paths if body.get(path[0]) is not None)
    return _object_at(body, next(begun, kind.operation.data_path))


def _object_at(body: dict[str, Any], path: Sequence[str]) -> dict[str, Any]:
    holder = body
    for step in path:
        if holder.get(step) is None:
            holder[step] = {}
        holder = holder[step]
        if not isinstance(holder, dict):
            raise CommandError(f"The request's {step} must be an object.")
    return holder


def _sources(data: dict[str, Any]) -> list[str]:
    return [
        source for source in ("dataset_id", "columns", "job_id") if data.get(source) is not None
    ]


def _main_upload(file: Path, query: list[tuple[str, str]], data: dict[str, Any]) -> Upload:
    if sources := _sources(data):
        raise CommandError(f"Both {file} and the request's data.{sources[0]} give data. Keep one.")
    return Upload(input_name(file), read_input(file), query, data)


def _joined_uploads(files: Sequence[Path], data: dict[str, Any]) -> list[Upload]:
    """Gives each file the next item of `data.join` that names no dataset, or a new one."""
    items = data.setdefault("join", [])
    if not isinstance(items, list):
        raise CommandError("The request's data.join must be a list.")
    vacant = [item for item in items if isinstance(item, dict) and "dataset_id" not in item]
    added: list[dict[str, Any]] = [{} for _ in files[len(vacant) :]]
    items += added
    return [
        Upload(input_name(file), read_input(file), [], item)
        for file, item in zip(files, vacant + added, strict=False)
    ]


def input_name(file: Path) -> str:
    return "stdin" if file == STDIN else file.name.encode(errors="replace").decode()
