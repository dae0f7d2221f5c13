import asyncio

from service.store.connection import Connection
from service.store.events import Events
from service.store.keys import EVENTS
from tests.support.service import Store


def test_a_watch_hears_of_an_end_just_before_it_began_and_of_no_other_jobs():
    async def woken(store):
        connection = Connection(store.url)
        events = Events(connection)
        listener = asyncio.create_task(events.listen())
        with events.watch("early", progress=False) as watch:
            while not watch.event.is_set():
                store.redis.publish(EVENTS, "early ended")
                await asyncio.sleep(0.01)
        found = {}
        for job in ("early", "other"):
            with events.watch(job, progress=False) as watch:
                found[job] = watch.event.is_set()
        listener.cancel()
        await connection.close()
        return found

    with Store() as store:
        assert asyncio.run(woken(store)) == {"early": True, "other": False}
