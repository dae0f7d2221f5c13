"""Whether a server can be the store, and whether it keeps what it accepts."""

from contextlib import suppress
from typing import NamedTuple

import redis
from redis.exceptions import ClusterError, NoPermissionError

from service.store.connection import QUICK_SECONDS, StoreError, connect, is_outage
from service.store.keys import EVENTS, METRICS, PREFIX, key

# The scripts declare whether they may run on a full store, which came with Redis 7.
_DECLARING = "#!lua flags=no-writes\nreturn 1"
_DURABLE = {"appendonly": "yes", "appendfsync": "always", "maxmemory-policy": "noeviction"}
_IN_CLUSTER = (ClusterError, redis.exceptions.ClusterCrossSlotError, redis.exceptions.AskError)


class Durability(NamedTuple):
    """The settings that could lose an accepted job, and those that the server does not show."""

    faults: list[str]
    unchecked: list[str]


def why_unusable(url: str, *, may_be_down: bool = False) -> str | None:
    """What keeps a server from being the store, if anything does."""
    try:
        with connect(url, QUICK_SECONDS) as client:
            return _lack(client)
    except (TypeError, ValueError) as error:
        return f"an option after its `?` is unknown or wrong ({str(error).rstrip('.')})"
    except _IN_CLUSTER:
        return "it is a cluster, and a single primary is needed"
    except NoPermissionError as error:
        return (
            f"its user needs the keys ~{PREFIX}*, the channels &{PREFIX}* and the commands "
            f"+@all -@admin ({str(error).rstrip('.')})"
        )
    except StoreError as error:
        return None if may_be_down and is_outage(error) else str(error).rstrip(".")


def durability(client: redis.Redis) -> Durability:
    found: dict = {}
    # Managed servers turn CONFIG off, and some INFO too.
    with suppress(redis.ResponseError):
        info = client.info()
        found["appendonly"] = {0: "no", 1: "yes"}.get(info.get("aof_enabled", -1))
        found["maxmemory-policy"] = info.get("maxmemory_policy")
    with suppress(redis.ResponseError):
        found |= client.config_get(*_DURABLE)
    return Durability(
        faults=[
            f"{name} is {found[name]}, not {value}"
            for name, value in _DURABLE.items()
            if found.get(name) not in (None, value)
        ],
        unchecked=[f"{name} {value}" for name, value in _DURABLE.items() if not found.get(name)],
    )


def _lack(client: redis.Redis) -> str | None:
    # A cluster refuses two keys of different slots in one command.
    client.exists(METRICS, key("workers"))
    client.publish(EVENTS, "")
    with client.pubsub() as subscription:
        subscription.subscribe(EVENTS)
        subscription.get_message(timeout=QUICK_SECONDS)
    try:
        client.eval(_DECLARING, 0)
    except redis.ResponseError as error:
        if "compiling" not in str(error):
            raise
        return "it is older than version 7, which is needed"
    return None
