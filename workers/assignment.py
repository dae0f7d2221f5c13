"""What a job asks for, and the three things that a task may do with it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import orjson

from service.schemas.campaigns import BatchRequest, StudyRequest
from service.schemas.common import Notice
from service.schemas.kinds import KINDS, Kind
from service.schemas.requests import Request
from service.tables.table import Table
from workers.campaigns.gathering import batch_outcome, study_outcome
from workers.campaigns.rows import Row, batch_row, study_row
from workers.engines.common.control import Progress
from workers.execution import execute
from workers.handlers.common import Context, Outcome
from workers.results import result_json


@dataclass(frozen=True)
class Assignment:
    kind: Kind
    request: Request
    seed: int
    input_sha256: str
    # Those known at submission, which open the result's.
    warnings: Sequence[Notice]

    @classmethod
    def of(cls, kind: str, request: bytes, seed: int, input_sha256: str, warnings: bytes) -> Self:
        notices = [Notice(**warning) for warning in orjson.loads(warnings)]
        valid = KINDS[kind].validate(orjson.loads(request))
        return cls(KINDS[kind], valid, seed, input_sha256, notices)

    def run(self, table: Table | None, progress: Progress) -> bytes:
        """The result of a single job."""
        context = Context(self.seed, progress)
        return self._result(execute(self.kind.model, self.kind.verb, self.request, table, context))

    def row(self, fit: dict[str, Any], table: Table | None, progress: Progress) -> Row:
        """One fit of a batch or a study."""
        model, request = self.kind.model, self.request
        if isinstance(request, StudyRequest):
            return study_row(model, request, fit["replication"], self.seed, progress)
        assert isinstance(request, BatchRequest) and table is not None
        return batch_row(model, request, fit, table, self.seed, progress)

    def gather(self, fits: Sequence[Mapping[str, Any]], rows: Sequence[Row]) -> bytes:
        """The result of a batch or a study whose fits have all run."""
        if isinstance(self.request, StudyRequest):
            return self._result(study_outcome(self.kind.model, self.request, self.seed, rows))
        return self._result(batch_outcome(fits, rows))

    def _result(self, outcome: Outcome) -> bytes:
        outcome = replace(outcome, warnings=[*self.warnings, *outcome.warnings])
        return result_json(outcome, self.request, self.seed, self.input_sha256)
