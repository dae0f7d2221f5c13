"""One job from start to end: upload, submit, wait, save and print."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from service.cli.environment import API_KEY_VARIABLE, default_workers
from service.cli.errors import CommandError
from service.cli.run.client import Client, connect
from service.cli.run.display import readable, warning_line
from service.cli.run.progress import Bar, progress_bar
from service.cli.run.saving import Download, save
from service.cli.run.submission import Submission, Upload
from service.cli.run.temporary import temporary_service
from service.models.kinds import JobKind


def run_job(
    submission: Submission, downloads: Sequence[Download], *, url: str | None, as_json: bool
) -> None:
    """Prints the job's result, and raises if it has none or a file could not be saved."""
    # The uploads' warnings open the readable result. Where there is none, they go to stderr.
    warnings: list[str] = []
    with progress_bar() as bar, _client(submission.kind, url, bar) as client:
        try:
            for upload in submission.uploads:
                warnings += _upload(client, upload, bar)
            job, raw = client.run(submission.kind.path, submission.body, bar.show_job)
        except CommandError:
            _tell_all(warnings, bar)
            raise
        succeeded = job["status"] == "succeeded"
        if as_json or not succeeded:
            _tell_all(warnings, bar)
        failures = save(client, job["id"], downloads) if succeeded else []

    if as_json:
        sys.stdout.buffer.write(raw + b"\n")
    elif succeeded:
        print(readable(submission.kind, job, warnings))
    sys.stdout.flush()
    if job["status"] == "failed":
        raise CommandError(f"Job {job['id']} failed. {job['error']['detail']}")
    if job["status"] == "cancelled":
        raise CommandError(f"Job {job['id']} was cancelled.")
    if failures:
        raise CommandError(" ".join(failures))


@contextmanager
def _client(kind: JobKind, url: str | None, bar: Bar) -> Iterator[Client]:
    with ExitStack() as stack:
        key = os.environ.get(API_KEY_VARIABLE)
        if url is None:
            bar.stage("Starting a temporary service")
            workers = default_workers() if kind.operation.plan else 1
            url, key = stack.enter_context(temporary_service(workers, bar.tell))
        yield stack.enter_context(connect(url, key))


def _upload(client: Client, upload: Upload, bar: Bar) -> list[str]:
    """Puts the dataset's id into the request, and gives the warnings about the file."""
    bar.stage(f"Uploading {upload.name}")
    try:
        dataset = client.upload(upload.name, upload.content, upload.query)
    except CommandError as error:
        raise CommandError(f"{upload.name} was not uploaded. {error}") from None
    upload.target["dataset_id"] = dataset["id"]
    return [warning_line(notice, upload.name) for notice in dataset["warnings"]]


def _tell_all(lines: Sequence[str], bar: Bar) -> None:
    for line in lines:
        bar.tell(line)
