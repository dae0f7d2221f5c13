"""What the service says of itself and of what it holds: models, datasets and health."""

import datetime as dt
from typing import Literal

from service.schemas.common import Reply
from service.schemas.datasets import Description


class RoleInfo(Reply):
    """A column that a model asks for."""

    name: str
    kind: Literal["date", "number", "text"]
    description: str
    required: bool
    synonyms: list[str]
    """Other headers that are found by themselves."""
    quantity: Literal["rate", "volatility", "spread"] | None
    """Set where `data.units` applies."""


class ModelInfo(Reply):
    name: str
    title: str
    description: str
    roles: list[RoleInfo]
    operations: list[str]


class ModelList(Reply):
    models: list[ModelInfo]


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


class Health(Reply):
    status: Literal["ok"]
    version: str
