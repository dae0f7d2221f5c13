"""A job, as the routes give it."""

import datetime as dt
from typing import Literal

from service.schemas.common import Reply
from service.schemas.problems import Problem

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
ENDED = ("succeeded", "failed", "cancelled")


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
    """When it will be forgotten. A job that has not ended never expires."""
    error: Problem | None
    """Why it failed."""
    sources: Sources | None = None
    """The datasets, jobs and calibrations that it used. Null for a job of format 1."""


class JobPage(Reply):
    """Jobs, newest first."""

    jobs: list[JobState]
    next_cursor: str | None
    """Send it as `cursor` for the next page. Null on the last one."""
