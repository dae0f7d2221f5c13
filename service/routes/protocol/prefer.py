"""`Prefer: wait=N`."""

import re
import time
from contextlib import suppress
from typing import Annotated

from fastapi import Header

from service.routes.protocol.backend import Backend
from service.schemas.resources.jobs import ENDED
from service.store.connection import StoreError
from service.store.records import JobDocument
from service.store.values import Value

Prefer = Annotated[
    str | None,
    Header(alias="Prefer", description="`wait=N` waits up to N seconds for the job to end."),
]
_WAIT = re.compile(r'(?:^|[,;])\s*wait\s*=\s*"?(\d+(?:\.\d+)?)', re.IGNORECASE | re.ASCII)


async def wait_for_end(
    backend: Backend, state: JobDocument, prefer: str | None
) -> tuple[JobDocument, Value | None]:
    """The job's state and its result once it has ended, or once the client's patience has."""
    wish = _WAIT.search(prefer or "")
    if wish is None or state["status"] in ENDED:
        return state, await backend.jobs.result(state)
    deadline = time.monotonic() + min(float(wish[1]), backend.settings.max_wait_seconds)
    result = None
    with backend.events.watch(state["id"], progress=False) as watch:
        while True:
            await watch.changed(deadline - time.monotonic())
            # The job is safe through an outage, so the client may as well go on waiting.
            with suppress(StoreError):
                state, result = await backend.jobs.outcome(state)
            if state["status"] in ENDED or time.monotonic() >= deadline:
                return state, result
