"""Calibrations that are kept under a name."""

import datetime as dt
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from service.schemas.common import Reply, Schema
from service.schemas.resources.jobs import Sources

SLUG = r"^[A-Za-z0-9][A-Za-z0-9._-]{0,99}$"
Slug = Annotated[str, Field(pattern=SLUG)]
VersionNumber = Annotated[int, Field(ge=1, le=10**9)]


class VersionChoice(Schema):
    """One version of a calibration: by default, the latest."""

    version: VersionNumber | None = None
    alias: Slug | None = None
    """Such as `approved`."""

    @model_validator(mode="after")
    def _has_one_choice(self) -> Self:
        if self.version is not None and self.alias is not None:
            raise ValueError("give version or alias, not both")
        return self


class CalibrationReference(VersionChoice):
    """Stands for the parameters of a kept calibration, and brings its terms and warnings."""

    calibration: Slug


class AliasTarget(Schema):
    """Where an alias is to point."""

    version: VersionNumber
    by: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    """Who decided it, to be recorded beside the owner of the key."""


class AliasChange(Reply):
    """An alias was pointed at a version, or removed."""

    alias: str
    version: int | None
    set_at: dt.datetime
    set_by: str | None
    """The owner of the key that was used. Null where the service has no keys."""
    by: str | None
    """Who decided it, as the request said."""


class CalibrationVersion(Reply):
    version: int
    job_id: str
    """The job that was kept."""
    created_at: dt.datetime
    missing_sources: list[str]
    """The ids of the datasets and jobs that had already gone when it was kept."""


class CalibrationOutline(Reply):
    """A name, with its versions and aliases."""

    name: str
    kind: str
    """The kind of job that every version is."""
    versions: list[CalibrationVersion]
    """Oldest first."""
    aliases: dict[str, AliasChange]
    """The last change of each alias."""
    history: list[AliasChange]
    """Every change of an alias, oldest first."""


class Calibration(CalibrationVersion, CalibrationOutline):
    """One version of a kept calibration."""

    subject: str | None
    sources: Sources | None
    result: dict[str, Any] | None
    """The result of the job, as a job of its `kind` has it. Only `GET` gives it."""


class CalibrationPage(Reply):
    """Calibrations, with the one that last gained a version first."""

    calibrations: list[CalibrationOutline]
    next_cursor: str | None
    """Send it as `cursor` for the next page. Null on the last one."""
