"""What a job asks for, and the three things that a task may do with it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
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
from workers.handlers.common import Context
from workers.results import result_json


@dataclass(frozen=True)
class Assignment:
    kind: Kind
    request: Request
    seed: int
    input_sha256: str

    @classmethod
    def of(cls, kind: str, request: bytes, seed: int, input_sha256: str) -> Self:
        return cls(KINDS[kind], KINDS[kind].validate(orjson.loads(request)), seed, input_sha256)

    def run(self, table: Table | None, progress: Progress) -> bytes:
        """The result of a single job."""
        context = Context(self.seed, progress)
        outcome = execute(self.kind.model, self.kind.verb, self.request, table, context)
        return result_json(outcome, self.request, self.seed, self.input_sha256)

    def row(self, fit: dict[str, Any], table: Table | None, progress: Progress) -> Row:
        """One fit of a batch or a study."""
        model, request = self.kind.model, self.request
        if isinstance(request, StudyRequest):
            return study_row(model, request, fit["replication"], self.seed, progress)
        assert isinstance(request, BatchRequest) and table is not None
        return batch_row(model, request, fit, table, self.seed, progress)

    def gather(
        self,
        fits: Sequence[Mapping[str, Any]],
        rows: Sequence[Row],
        warnings: Sequence[Mapping[str, str]],
    ) -> bytes:
        """The result of a batch or a study whose fits have all run."""
        if isinstance(self.request, StudyRequest):
            outcome = study_outcome(self.kind.model, self.request, self.seed, rows)
        else:
            outcome = batch_outcome(fits, rows, [Notice(**warning) for warning in warnings])
        return result_json(outcome, self.request, self.seed, self.input_sha256)
