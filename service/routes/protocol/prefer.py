"""`Prefer: wait=N`."""

import re
import time
from contextlib import suppress
from typing import Annotated

from fastapi import Header

from service.routes.protocol.backend import Backend
from service.schemas.jobs import ENDED
from service.store.connection import StoreError
from service.store.records import JobDocument

Prefer = Annotated[
    str | None,
    Header(alias="Prefer", description="`wait=N` waits up to N seconds for the job to end."),
]
_WAIT = re.compile(r'(?:^|[,;])\s*wait\s*=\s*"?(\d+(?:\.\d+)?)', re.IGNORECASE | re.ASCII)


async def wait_for_end(
    backend: Backend, owner: str, state: JobDocument, prefer: str | None
) -> JobDocument:
    """The job's state once it has ended, or once the client's patience has."""
    wish = _WAIT.search(prefer or "")
    if wish is None or state["status"] in ENDED:
        return state
    deadline = time.monotonic() + min(float(wish[1]), backend.settings.max_wait_seconds)
    with backend.events.watch(state["id"], progress=False) as watch:
        while True:
            await watch.changed(deadline - time.monotonic())
            # The job is safe through an outage, so the client may as well go on waiting.
            with suppress(StoreError):
                state = await backend.jobs.state(owner, state["id"])
            if state["status"] in ENDED or time.monotonic() >= deadline:
                return state
