"""The files that `run` saves."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from service.cli.errors import CommandError
from service.cli.run.assignments import split_pair
from service.client import LatentCreditError
from service.client.session import Session


@dataclass(frozen=True)
class Download:
    """A route under the job's own, and the file to write it to."""

    resource: tuple[str, ...]
    path: Path


def plan_downloads(
    report: Path | None, workbook: Path | None, tables: Sequence[str], inputs: Iterable[Path | None]
) -> list[Download]:
    """Refuses a file that cannot be written before the job runs, and not after it."""
    whole = {"report": report, "workbook.xlsx": workbook}
    downloads = [Download((resource,), path) for resource, path in whole.items() if path]
    for pair in tables:
        name, path = split_pair("--table", pair, "NAME=FILE.csv")
        suffix = "parquet" if path.endswith(".parquet") else "csv"
        downloads.append(Download(("tables", f"{name}.{suffix}"), Path(path).expanduser()))
    taken = {os.path.realpath(path) for path in inputs if path}
    for download in downloads:
        _require_writable(download.path)
        if (place := os.path.realpath(download.path)) in taken:
            raise CommandError(f"{download.path} is named twice, and would be overwritten.")
        taken.add(place)
    return downloads


def save(session: Session, job_id: str, downloads: Iterable[Download]) -> list[str]:
    """Writes every file that it can, and gives the reasons for the others."""
    failures = []
    for download in downloads:
        try:
            reply = session.run(session.send("GET", "jobs", job_id, *download.resource))
            download.path.write_bytes(reply.content)
        except LatentCreditError as error:
            failures.append(f"{download.path} was not saved. {error}")
        except OSError as error:
            failures.append(f"{download.path} was not saved: {error.strerror}.")
    return failures


def _require_writable(path: Path) -> None:
    try:
        if path.is_dir():
            raise CommandError(f"Cannot write {path}: it is a folder.")
        if not path.parent.is_dir():
            raise CommandError(f"Cannot write {path}: there is no folder {path.parent}.")
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise CommandError(f"Cannot write {path}: permission denied.")
    except OSError as error:
        raise CommandError(f"Cannot write {path}: {error.strerror}.") from error
