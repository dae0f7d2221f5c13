"""What the routes work with: the settings and the store, for the life of the process."""

import asyncio
import sys
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager

from fastapi import FastAPI, Request

from service.admission.recent_tables import RecentTables
from service.admission.submission import Admission
from service.admission.turns import Turns
from service.admission.uploads import Uploads
from service.runtime.settings import Settings
from service.store.calibrations import Calibrations
from service.store.connection import Connection
from service.store.datasets import Datasets
from service.store.events import Events
from service.store.jobs import Jobs


class Backend:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.connection = Connection(str(settings.redis_url))
        self.jobs = Jobs(self.connection, settings)
        self.datasets = Datasets(self.connection, settings)
        self.calibrations = Calibrations(self.connection)
        self.events = Events(self.connection)
        self.turns = Turns()
        self.tables = RecentTables(self.datasets)
        self.admission = Admission(self.jobs, self.tables, self.calibrations, settings)
        self.uploads = Uploads(self.datasets, self.tables, settings)


@asynccontextmanager
async def lifespan(app: FastAPI) -> AsyncIterator[dict[str, Backend]]:
    backend = Backend(app.state.settings)
    # A thread that draws a report would otherwise hold up each step of a request for 5 ms.
    sys.setswitchinterval(0.0005)
    chores = [
        asyncio.create_task(backend.events.listen()),
        asyncio.create_task(backend.connection.follow_primary()),
    ]
    try:
        yield {"backend": backend}
    finally:
        for chore in chores:
            chore.cancel()
        await backend.connection.close()


def heavy_work(request: Request) -> AbstractAsyncContextManager[None]:
    """The span in which a request may take a turn at something large."""
    backend, owner = caller(request)
    return backend.turns.of(owner)


def caller(request: Request) -> tuple[Backend, str]:
    """The backend, and the owner on whose behalf it is used."""
    return request.state.backend, request.state.owner
