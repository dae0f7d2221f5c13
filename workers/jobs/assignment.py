"""What a job asks for, and the three things that a task may do with it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import starmap
from typing import Self

import orjson

from service.models.kinds import KINDS, JobKind
from service.models.shared.inputs import Inputs
from service.schemas.notices import Notice
from service.schemas.requests import Request, named_data
from service.store.pieces import FitRow, PlannedFit
from service.store.records import Record
from service.tables.core.spans import Span
from service.tables.core.storage import decode
from service.tables.core.table import Table
from workers.engines.common.control import Progress, no_progress
from workers.handlers.common.outcome import Context, Outcome
from workers.jobs.company import Company
from workers.jobs.execution import quietly
from workers.jobs.operations import CAMPAIGNS, SINGLE_JOBS
from workers.jobs.results import result_json
from workers.jobs.runs import Run


@dataclass(frozen=True)
class Assignment:
    kind: JobKind
    request: Request
    seed: int
    input_sha256: str
    # Those known at submission, which open the result's.
    warnings: Sequence[Notice]
    attached: Mapping[str, Inputs]

    @classmethod
    def of(cls, record: Record, load: Callable[[str], bytes]) -> Self:
        """The assignment in a job's record, of any format. `load` gives an attached table."""
        kind = KINDS[record["kind"].decode()]
        defaults = orjson.loads(record.get("defaults", b"{}"))
        request, _ = kind.restore(orjson.loads(record["request"]), defaults)
        warnings = [Notice(**warning) for warning in orjson.loads(record["warnings"])]
        names = [name for (*_, name), _ in named_data(request) if name != "data"]
        attached = kind.read_attached(request, {name: decode(load(name)) for name in names})
        warnings += [warning for inputs in attached.values() for warning in inputs.warnings]
        seed, digest = int(record["seed"]), record["input_sha256"].decode()
        return cls(kind, request, seed, digest, warnings, attached)

    def run(self, table: Table | None, progress: Progress) -> bytes:
        """The result of a single job."""
        run = SINGLE_JOBS[self.kind.operation.name]
        return self._result(run(self.kind.model, self.request, table, self._context(progress)))

    def rows(
        self, fits: Sequence[PlannedFit], spans: Iterable[Span | None], progress: Progress
    ) -> Iterator[FitRow]:
        """Runs a campaign's fits, each on its rows. Little is run beyond the last that is taken."""
        rows_of, company = CAMPAIGNS[self.kind.operation.name].rows, self._company
        context = replace(self._context(progress), brief=True)
        parties = company.parties(starmap(Run, zip(fits, spans, strict=True)))
        rows = (row for own in parties for row in rows_of(company, self.request, own, context))
        for _ in fits:
            with quietly():
                row = next(rows)
            yield row

    def gather(self, fits: Sequence[PlannedFit], rows: Sequence[FitRow]) -> bytes:
        """The result of a campaign whose fits have all run."""
        gather = CAMPAIGNS[self.kind.operation.name].gather
        return self._result(gather(self.kind.model, self.request, fits, rows, self._context()))

    @cached_property
    def _company(self) -> Company:
        model = self.kind.model
        # The samples of a study are no parts of one table.
        return Company(replace(model, preparer=None) if self.kind.operation.simulated else model)

    def _context(self, progress: Progress = no_progress) -> Context:
        return Context(self.seed, progress, tables=self.request.tables, attached=self.attached)

    def _result(self, outcome: Outcome) -> bytes:
        read = {f"{name}_read_as": inputs.settings for name, inputs in self.attached.items()}
        warnings, settings = [*self.warnings, *outcome.warnings], {**outcome.settings, **read}
        outcome = replace(outcome, warnings=warnings, settings=settings)
        return result_json(outcome, self.request, self.seed, self.input_sha256)
