"""The query of a route that lists."""

from typing import Annotated

from pydantic import Field

from service.schemas.common import Schema


class PageQuery(Schema):
    limit: Annotated[int, Field(ge=1, le=1000)] = 50
    """The most entries on a page."""
    cursor: Annotated[str, Field(pattern=r"^[0-9]{1,18}$")] | None = None
    """The `next_cursor` of the page before."""
