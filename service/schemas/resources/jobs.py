"""A job, as the routes give it."""

import datetime as dt
import re
from typing import Annotated, Literal

from pydantic import BeforeValidator

from service.schemas.common import Reply, Schema
from service.schemas.problems import Problem

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
ENDED = ("succeeded", "failed", "cancelled")


def _whole_day(value: object) -> object:
    is_date = isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value)
    return f"{value}T23:59:59.999999" if is_date else value


class DatasetSource(Reply):
    id: str
    name: str | None
    sha256: str
    """The digest of the table as it was read."""


class JobSource(Reply):
    id: str
    table: str | None = None
    """The table that was read. Null where its parameters were."""


class CalibrationSource(Reply):
    name: str
    version: int
    alias: str | None = None
    """The alias that named this version at the time."""
    job_id: str
    """The job that was kept as this version."""


class Sources(Reply):
    """What a job's request named."""

    datasets: list[DatasetSource] = []
    jobs: list[JobSource] = []
    calibrations: list[CalibrationSource] = []


class JobState(Reply):
    """A job, without its result."""

    id: str
    kind: str
    """The model and the operation, such as `structural.calibrate`."""
    status: Status
    progress: float
    """The share of the work that is done; in a batch or a study, the share of the fits."""
    attempts: int
    """How often a worker has started it; in a batch or a study, its most retried piece."""
    created_at: dt.datetime
    started_at: dt.datetime | None
    finished_at: dt.datetime | None
    expires_at: dt.datetime | None
    """When it will be forgotten. A job that is kept, or has not ended, never expires."""
    error: Problem | None
    """Why it failed."""
    sources: Sources | None = None
    """The datasets, jobs and calibrations that it used. Null for a job of format 1."""
    subject: str | None = None
    """A few words on what it is about."""
    label: str | None = None
    metadata: dict[str, str] = {}
    kept: bool = False
    """A kept job does not expire, and nor do its request and its data."""
    missing_sources: list[str] = []
    """The ids of the datasets and jobs that had already gone when it was kept."""


class JobFilter(Schema):
    """Which jobs to list."""

    status: Status | None = None
    """Only the jobs with this status."""
    kind: str | None = None
    """Only the jobs of this kind, such as `structural.calibrate`."""
    label: str | None = None
    """Only the jobs with exactly this label."""
    since: dt.datetime | None = None
    """Only the jobs submitted at this time or later. With no zone, it is in UTC."""
    until: Annotated[dt.datetime | None, BeforeValidator(_whole_day)] = None
    """Only the jobs submitted up to this time, or to the end of this date."""


class JobPage(Reply):
    """Jobs, newest first."""

    jobs: list[JobState]
    next_cursor: str | None
    """Send it as `cursor` for the next page. Null on the last one."""
