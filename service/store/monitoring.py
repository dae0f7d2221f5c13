"""How busy the service is, and what it has done, over all its processes."""

from dataclasses import dataclass

from redis import ResponseError

from service.store.connection import Connection
from service.store.keys import LANES, METRICS, Lane
from service.store.scripts import run_async


@dataclass(frozen=True)
class Load:
    waiting: dict[Lane, int]
    workers: dict[Lane, int]
    running: int


async def read_load(connection: Connection) -> Load:
    lanes, running = await run_async(connection.quick, "upkeep/load", {"lanes": LANES})
    waiting, workers = (
        dict(zip(LANES, counts, strict=True)) for counts in zip(*lanes, strict=True)
    )
    return Load(waiting, workers, running)


async def read_memory(connection: Connection) -> dict[str, int]:
    """The store's `used_memory` and, if it has a limit, `maxmemory`; nothing if it hides them."""
    try:
        info = await connection.quick.info("memory")
    except ResponseError:
        return {}
    return {name: info[name] for name in ("used_memory", "maxmemory") if info.get(name)}


async def read_counters(connection: Connection) -> dict[tuple[str, ...], float]:
    """Counters by name and labels.

    They are ("ended", kind, status), ("failed", kind, code) and ("reclaimed",); and, for the
    histograms "wait" and "run", (name, kind, "sum") and (name, kind, the bucket counted from 1).
    """
    counters: dict = await connection.quick.hgetall(METRICS)
    return {tuple(name.decode().split()): float(value) for name, value in counters.items()}
