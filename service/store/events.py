"""Wakes the requests that wait on a job, from one subscription for the whole API process."""

import asyncio
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from service.store.connection import Connection, StoreError
from service.store.keys import EVENTS

# Messages are not kept while the subscription is down, so a waiter also looks this often.
_LOOK_SECONDS = 1.0
_RECONNECT_SECONDS = 0.2
_REMEMBERED = 256


class Watch:
    """One request's interest in one job."""

    def __init__(self) -> None:
        self.event = asyncio.Event()

    async def changed(self, within: float = _LOOK_SECONDS) -> None:
        """Returns when the job may have changed since the last return."""
        with suppress(TimeoutError):
            async with asyncio.timeout(min(within, _LOOK_SECONDS)):
                await self.event.wait()
        self.event.clear()


class Events:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._watches: defaultdict[bytes, set[Watch]] = defaultdict(set)
        # A job can end between the reading of its state and the start of a watch.
        self._recent: deque[bytes] = deque(maxlen=_REMEMBERED)

    @contextmanager
    def watch(self, job_id: str, *, progress: bool) -> Iterator[Watch]:
        """Watches for the job's end and, with `progress`, for every other change too."""
        watch = Watch()
        messages = [f"{job_id} ended".encode(), *([job_id.encode()] if progress else [])]
        for message in messages:
            self._watches[message].add(watch)
        if messages[0] in self._recent:
            watch.event.set()
        try:
            yield watch
        finally:
            for message in messages:
                self._watches[message].discard(watch)
                if not self._watches[message]:
                    del self._watches[message]

    async def listen(self) -> None:
        """Runs until it is cancelled, through any outage of the store."""
        while True:
            with suppress(StoreError):
                async with self._connection.patient.pubsub() as subscription:
                    await subscription.subscribe(EVENTS)
                    failovers = self._connection.failovers
                    while failovers == self._connection.failovers:
                        if message := await subscription.get_message(timeout=_LOOK_SECONDS):
                            self._tell(message["data"])
            await asyncio.sleep(_RECONNECT_SECONDS)

    def _tell(self, message: bytes) -> None:
        self._recent.append(message)
        for watch in self._watches.get(message, ()):
            watch.event.set()
