"""The steps from a submission's bytes to its work."""

import asyncio
from dataclasses import replace

from pydantic_core import to_json

from service.admission.offloading import SLIGHT_BYTES, call, take_in
from service.admission.recent_tables import RecentTables
from service.admission.references import fill_in_parameters
from service.admission.work import Source, admit
from service.models.kinds import JobKind
from service.runtime.settings import Settings
from service.schemas.jobs import JobSource, Sources
from service.schemas.locations import find
from service.schemas.requests import named_data
from service.store.datasets import Datasets
from service.store.jobs import Jobs, Work
from service.tables.core.storage import decode
from service.tables.files.inline import from_columns


class Admission:
    def __init__(
        self, jobs: Jobs, datasets: Datasets, settings: Settings, heavy: asyncio.Semaphore
    ) -> None:
        self._jobs, self._sources = jobs, RecentTables(datasets)
        self._settings, self._heavy = settings, heavy

    async def work(self, owner: str, kind: JobKind, content: bytes) -> Work:
        body, inline = await take_in(
            self._settings, self._heavy, "submission", kind.operation.data_paths, content
        )
        reference = find(body, (*kind.operation.holder_path, "parameters", "job_id"))
        warnings = await fill_in_parameters(self._jobs, owner, kind, body)
        slight = len(content) < SLIGHT_BYTES
        request = await call(slight, kind.validate, body)
        sources = {}
        for (*_, name), data in named_data(request):
            if name == "data" and inline:
                first = Source(decode(inline))
            elif data.columns is not None:
                first = Source(await call(slight, from_columns, data.columns))
            else:
                first = await self._sources.load(owner, str(data.dataset_id))
            joined = [await self._sources.load(owner, join.dataset_id) for join in data.join]
            sources[name] = [first, *joined]
        datasets = [one.dataset for own in sources.values() for one in own if one.dataset]
        # A few bytes can name a large dataset, or ask for a long list of fits.
        slight &= not (kind.operation.plan or datasets)
        work = await call(slight, admit, kind, body, request, sources, self._settings, warnings)
        named = Sources(
            datasets=datasets,
            jobs=[JobSource(id=reference)] if reference else [],
        )
        return replace(work, sent=content, sources=to_json(named))
