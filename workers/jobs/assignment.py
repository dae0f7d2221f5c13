"""What a job asks for, and the three things that a task may do with it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import orjson

from service.models.kinds import KINDS, JobKind
from service.schemas.common import Notice
from service.schemas.requests import Request
from service.store.pieces import FitRow, PlannedFit
from service.store.records import Record
from service.tables.core.table import Table
from workers.engines.common.control import Progress
from workers.handlers.common.outcome import Context, Outcome
from workers.jobs.operations import CAMPAIGNS, SINGLE_JOBS
from workers.jobs.results import result_json


@dataclass(frozen=True)
class Assignment:
    kind: JobKind
    request: Request
    seed: int
    input_sha256: str
    # Those known at submission, which open the result's.
    warnings: Sequence[Notice]

    @classmethod
    def of(cls, record: Record) -> Self:
        """The assignment in a job's record, of any format."""
        kind = KINDS[record["kind"].decode()]
        defaults = orjson.loads(record.get("defaults", b"{}"))
        request, _ = kind.restore(orjson.loads(record["request"]), defaults)
        warnings = [Notice(**warning) for warning in orjson.loads(record["warnings"])]
        return cls(kind, request, int(record["seed"]), record["input_sha256"].decode(), warnings)

    def run(self, table: Table | None, progress: Progress) -> bytes:
        """The result of a single job."""
        run = SINGLE_JOBS[self.kind.operation.name]
        return self._result(run(self.kind.model, self.request, table, Context(self.seed, progress)))

    def row(self, fit: PlannedFit, table: Table | None, progress: Progress) -> FitRow:
        """One fit of a campaign."""
        row = CAMPAIGNS[self.kind.operation.name].row
        return row(self.kind.model, self.request, fit, table, Context(self.seed, progress, True))

    def gather(self, fits: Sequence[PlannedFit], rows: Sequence[FitRow]) -> bytes:
        """The result of a campaign whose fits have all run."""
        gather = CAMPAIGNS[self.kind.operation.name].gather
        return self._result(gather(self.kind.model, self.request, fits, rows, self.seed))

    def _result(self, outcome: Outcome) -> bytes:
        outcome = replace(outcome, warnings=[*self.warnings, *outcome.warnings])
        return result_json(outcome, self.request, self.seed, self.input_sha256)
