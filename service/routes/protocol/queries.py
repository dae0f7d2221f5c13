"""Query strings."""

from typing import Annotated

from pydantic import ConfigDict, Field

from service.schemas.common import Schema


class QuerySchema(Schema):
    """FastAPI cannot take a query whose schema is built late."""

    model_config = ConfigDict(defer_build=False)


class PageQuery(QuerySchema):
    limit: Annotated[int, Field(ge=1, le=1000)] = 50
    """The most entries on a page."""
    cursor: Annotated[str, Field(pattern=r"^[0-9]{1,18}$")] | None = None
    """The `next_cursor` of the page before."""
