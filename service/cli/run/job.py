"""One job from start to end: upload, submit, wait, save and print."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

import orjson

from service.cli.environment import default_workers
from service.cli.errors import CommandError
from service.cli.remote import connect
from service.cli.run.display import readable, warning_line
from service.cli.run.progress import Bar, progress_bar
from service.cli.run.saving import Download, save
from service.cli.run.submission import Submission, Upload
from service.cli.run.temporary import temporary_service
from service.client import Job, LatentCreditError
from service.client.calibrations import Calibrations
from service.client.datasets import upload
from service.client.flows import Blocking
from service.client.jobs import follow, require_success, submit
from service.client.session import Session
from service.models.kinds import JobKind


@dataclass(frozen=True)
class Keeping:
    """What to keep of a job that succeeds: the job itself, or a version of this calibration."""

    job: bool = False
    calibration: str | None = None


def run_job(
    submission: Submission,
    downloads: Sequence[Download],
    keeping: Keeping,
    *,
    url: str | None,
    as_json: bool,
) -> list[dict[str, str]]:
    """Prints the job's result, and gives its warnings. Raises if there is none to print or save."""
    if url is None and keeping != Keeping():
        raise CommandError("A temporary service keeps nothing. Name a service with --url.")
    # The uploads' warnings open the readable result. Where there is none, they go to stderr.
    warnings: list[str] = []
    with progress_bar() as bar, _session(submission.kind, url, bar) as session:
        try:
            for file in submission.uploads:
                warnings += _upload(session, file, bar)
            job = session.run(submit(session, submission.kind.name, submission.body, wait=False))
            bar.show_job(job)
            job = session.run(follow(session, job, bar.show_job))
        except (CommandError, LatentCreditError):
            _tell_all(warnings, bar)
            raise
        succeeded = job["status"] == "succeeded"
        if as_json or not succeeded:
            _tell_all(warnings, bar)
        failures = []
        if succeeded:
            failures = save(session, job["id"], downloads) + _keep(session, job, keeping, bar)

    if as_json:
        sys.stdout.buffer.write(orjson.dumps(job) + b"\n")
    elif succeeded:
        print(readable(submission.kind, job, warnings))
    sys.stdout.flush()
    try:
        require_success(job)
    except LatentCreditError as error:
        failures.append(str(error))
    if failures:
        raise CommandError(" ".join(failures))
    return list(job["result"]["warnings"])


def _keep(session: Session, job: dict[str, Any], keeping: Keeping, bar: Bar) -> list[str]:
    """Gives the reason if it could not."""
    try:
        if keeping.job:
            job |= Job[Blocking](session, job).keep().document
        if keeping.calibration is not None:
            kept = Calibrations[Blocking](session).keep(keeping.calibration, job["id"])
            bar.tell(f"Kept as version {kept.version} of {kept.name}.")
    except LatentCreditError as error:
        return [f"Job {job['id']} was not kept. {error}"]
    return []


@contextmanager
def _session(kind: JobKind, url: str | None, bar: Bar) -> Iterator[Session]:
    with ExitStack() as stack:
        key = None
        if url is None:
            bar.stage("Starting a temporary service")
            workers = default_workers() if kind.operation.plan else 1
            url, key = stack.enter_context(temporary_service(workers, bar.tell))
        yield stack.enter_context(connect(url, key))


def _upload(session: Session, file: Upload, bar: Bar) -> list[str]:
    """Puts the dataset's id into the request, and gives the warnings about the file."""
    bar.stage(f"Uploading {file.name}")
    try:
        dataset = session.run(upload(session, file.name, file.content, dict(file.query)))
    except LatentCreditError as error:
        raise CommandError(f"{file.name} was not uploaded. {error}") from None
    file.target["dataset_id"] = dataset["id"]
    return [warning_line(notice, file.name) for notice in dataset["warnings"]]


def _tell_all(lines: Sequence[str], bar: Bar) -> None:
    for line in lines:
        bar.tell(line)
