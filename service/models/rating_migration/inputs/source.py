"""Tells which layout a table has, and opens it as issuers' histories or as counts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from service.models.rating_migration.inputs.counts import holds_counts, select_counts
from service.models.rating_migration.inputs.histories import Histories, read_histories
from service.models.rating_migration.inputs.layouts import EXTRA_ROLES, as_plain_rows
from service.models.rating_migration.requests import (
    RatingMigrationCalibrate,
    RatingMigrationEvaluate,
)
from service.models.rating_migration.roles import HISTORY_ROLES, ROLES
from service.schemas.problems import ProblemError
from service.tables.core.table import Table
from service.tables.meaning.roles import candidates
from service.tables.selection.by_role import select
from service.tables.selection.sample import Sample

RatingRequest = RatingMigrationCalibrate | RatingMigrationEvaluate


@dataclass(frozen=True)
class Source:
    """The whole of the data. Its two samples share their warnings."""

    request: RatingRequest
    sample: Sample
    is_counts: bool
    is_snapshots: bool

    @cached_property
    def rows(self) -> Sample:
        """The histories, as plain rows of a name, a time and a rating."""
        sample, request = self.sample, self.request
        if not any(map(sample.has, EXTRA_ROLES)):
            return sample
        bounds = {"until": request.until, "data.end": sample.data.end}
        ends = [sample.timeline.moment(v, name) for name, v in bounds.items() if v is not None]
        end = np.array(ends).min() if ends else None
        scale, pool = request.applied_scale(), request.pool_agencies
        return as_plain_rows(sample, scale, pool, end, self.is_snapshots)

    @cached_property
    def histories(self) -> Histories:
        sample, scale = self.rows, self.request.applied_scale()
        options = (self.request.pool_agencies, self.request.skip_unknown)
        key = ("histories", *sample.headers.items(), *scale.ratings, options)
        return sample.table.cached(key, lambda: read_histories(sample, scale, *options))


def open_source(request: RatingRequest, table: Table) -> Source:
    data = request.data
    assert data is not None
    known = {role.name for role in ROLES}
    chosen = {
        role: table.header(header, f"data.roles.{role}") if header else None
        for role, header in data.roles.items()
        if role in known
    }
    fits = table.cached(("layout", *chosen.items()), lambda: candidates(table, ROLES, chosen))
    headers = {role: found[0] for role, found in fits.items() if found}
    if holds_counts(table, headers, request.applied_scale()):
        if request.observation == "actions":
            raise ProblemError(
                "invalid_request", "The data holds counts, which are snapshots: remove observation."
            )
        return Source(request, select_counts(table, request, headers), True, True)

    roles = {role: header for role, header in data.roles.items() if role not in ("to", "count")}
    if "to" in headers and ("to" in chosen or "rating" not in headers):
        roles["rating"] = headers["to"]
    sample = select(table, data.model_copy(update={"roles": roles}), HISTORY_ROLES, events=True)
    # Dates across the top have become rows.
    is_wide = sample.header("rating") not in table.columns
    is_snapshots = request.observation == "snapshots" or (is_wide and not request.observation)
    return Source(request, sample.whole(), False, is_snapshots)
