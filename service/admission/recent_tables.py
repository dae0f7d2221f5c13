"""The tables of datasets, of which the last few used stay decoded in memory."""

from collections import OrderedDict

from starlette.concurrency import run_in_threadpool

from service.admission.turns import take_turn
from service.admission.work import Source
from service.store.datasets import Datasets
from service.tables.core.stacking import assemble
from service.tables.core.storage import decode
from service.tables.core.table import Table

_MAX_TABLES = 8
# A table is not parsed, so it costs far less than a body of its size.
_LARGE_BYTES = 16 * 2**20
_MAX_BYTES = 256 * 2**20


class RecentTables:
    def __init__(self, datasets: Datasets) -> None:
        self._datasets = datasets
        self._recent: OrderedDict[str, tuple[Table, int]] = OrderedDict()

    async def load(self, owner: str, dataset_id: str) -> Source:
        # Asked every time, since it is also the check that the dataset exists and is the owner's.
        dataset, warnings, parent = await self._datasets.outline(owner, dataset_id)
        known = self._recent.get(dataset.sha256)
        # What is made of a table is about as large, so one in memory needs a turn too.
        if (known[1] if known else await self._datasets.size(dataset_id)) >= _LARGE_BYTES:
            await take_turn()
        if (entry := self._recent.pop(dataset.sha256, None)) is None:
            parts = await self._datasets.parts(dataset_id)
            table = await run_in_threadpool(assemble, ((decode(part), at) for part, at in parts))
            entry = table, sum(len(part) for part, _ in parts)
        self._recent[dataset.sha256] = entry
        while len(self._recent) > _MAX_TABLES or self._bytes() > _MAX_BYTES:
            self._recent.popitem(last=False)
        return Source(entry[0], dataset, warnings, stored=not parent)

    def _bytes(self) -> int:
        return sum(size for _, size in self._recent.values())
