"""A job, as the routes give it."""

import datetime as dt
from typing import Literal

from service.schemas.common import Reply
from service.schemas.problems import Problem

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
ENDED = ("succeeded", "failed", "cancelled")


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


class JobPage(Reply):
    """Jobs, newest first."""

    jobs: list[JobState]
    next_cursor: str | None
    """Send it as `cursor` for the next page. Null on the last one."""
