"""A dataset, as the routes give it."""

import datetime as dt

from service.schemas.common import Reply
from service.schemas.uploads import Description


class Appended(Reply):
    """What a file did to the dataset that it was appended to."""

    key: list[str]
    """The columns by which a row was known again."""
    added: int
    restated: int
    repeated: int
    """The rows that came again unchanged, and count once."""


class Dataset(Description):
    """An uploaded file, as it was read."""

    id: str
    name: str | None
    parent: str | None = None
    """The dataset that this one adds rows to."""
    appended: Appended | None = None
    created_at: dt.datetime
    expires_at: dt.datetime


class DatasetPage(Reply):
    """Datasets, newest first."""

    datasets: list[Dataset]
    next_cursor: str | None
    """Send it as `cursor` for the next page. Null on the last one."""
