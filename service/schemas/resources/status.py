"""What the service says of itself: its models and its health."""

from typing import Literal

from service.schemas.common import Reply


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


class Health(Reply):
    status: Literal["ok"]
    version: str
