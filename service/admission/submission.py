"""The steps from a submission's bytes to its work."""

import io
from dataclasses import replace
from typing import Any

from pydantic_core import to_json

from service.admission.named_terms import Readings
from service.admission.offloading import SLIGHT_BYTES, call, take_in
from service.admission.recent_tables import RecentTables
from service.admission.references import References
from service.admission.work import Source, admit
from service.models.kinds import JobKind
from service.runtime.settings import Settings
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.schemas.requests import named_data
from service.schemas.resources.jobs import Sources
from service.store.calibrations import Calibrations
from service.store.jobs import Jobs
from service.store.work import Work
from service.tables.core.storage import decode
from service.tables.files.inline import from_columns

_NOTHING = Sources()


class Admission:
    def __init__(
        self,
        jobs: Jobs,
        tables: RecentTables,
        calibrations: Calibrations,
        settings: Settings,
    ) -> None:
        self._jobs, self._calibrations = jobs, calibrations
        self._settings = settings
        self._tables = tables

    async def work(self, owner: str, kind: JobKind, content: bytes) -> Work:
        body, inline = await take_in(
            self._settings, "submission", kind.operation.data_paths, io.BytesIO(content)
        )
        references = References(owner, self._jobs, self._calibrations, self._tables)
        readings = Readings(kind, body, await references.calibration(kind, body))
        # A few bytes can name something large, or ask for a long list of fits.
        slight = len(content) < SLIGHT_BYTES and references.sources == _NOTHING
        waiting = iter(readings)
        while True:
            reading, warnings = await call(slight, next, waiting)
            try:
                work = await self._admit(kind, reading, inline, references, warnings, slight)
                break
            except ProblemError as error:
                readings.refused(error)
        return replace(
            work,
            sent=content,
            sources=to_json(references.sources),
            pins=[*work.pins, *references.pins],
            subject=work.subject or references.subject,
        )

    async def _admit(
        self,
        kind: JobKind,
        body: Any,
        inline: bytes | None,
        references: References,
        warnings: list[Notice],
        slight: bool,
    ) -> Work:
        request = await call(slight, kind.validate, body)
        sources = {}
        for (*_, name), data in named_data(request):
            if name == "data" and inline:
                first = Source(decode(inline))
            elif data.columns is not None:
                first = Source(await call(slight, from_columns, data.columns))
            elif data.job_id is not None:
                first = await references.result_table(data.job_id, str(data.table))
            else:
                first = await references.dataset(str(data.dataset_id))
            sources[name] = [first, *[await references.dataset(j.dataset_id) for j in data.join]]
        slight &= not kind.operation.plan and references.sources == _NOTHING
        return await call(slight, admit, kind, body, request, sources, self._settings, warnings)
