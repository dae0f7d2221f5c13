"""The Lua scripts in `lua/`. Each takes one JSON object of arguments, then any raw values."""

import base64
import hashlib
from functools import cache
from importlib.resources import files
from typing import Any

import orjson
import redis
import redis.asyncio
from redis.exceptions import NoScriptError

from service.store.keys import PREFIX

TASK_NAME = "latent_credit.work"
# Upper bounds, in seconds, of the histograms of waits and run times.
BUCKETS = (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000)

# A message of Celery's protocol 2, in the envelope of its Redis transport. The scripts push it
# themselves, so that a job and its message reach the disk in one write, or neither does.
_MESSAGE = {
    "body": base64.b64encode(b"[[], {}, {}]").decode(),
    "content-encoding": "utf-8",
    "content-type": "application/json",
    "headers": {"lang": "py", "task": TASK_NAME, "id": "@id", "ignore_result": True},
    "properties": {
        "body_encoding": "base64",
        "delivery_tag": "@id",
        "delivery_info": {"exchange": "", "routing_key": "@queue"},
    },
}

# The files of lua/common, which stand before every script. Each may use those before it.
_COMMON = ("basics", "queues", "intake", "metrics", "holds", "ending", "aliases")


def run(
    client: redis.Redis, name: str, arguments: dict[str, Any], *values: bytes | memoryview | str
) -> Any:
    source, digest = _script(name)
    try:
        return client.evalsha(digest, 0, _encoded(arguments), *values)
    except NoScriptError:
        return client.eval(source, 0, _encoded(arguments), *values)


def run_when_rung(
    client: redis.Redis, bell: str, seconds: float, name: str, arguments: dict[str, Any]
) -> Any:
    """Runs a script once a message can be taken from the list `bell`, or after so many seconds.

    Both commands go at once, so the store runs the script in the same flush to disk as the write
    that brought the message.
    """
    with client.pipeline(transaction=False) as both:
        both.brpop([bell], seconds)
        both.evalsha(_script(name)[1], 0, _encoded(arguments))
        _, reply = both.execute(raise_on_error=False)
    # A script that the store has forgotten, or that a replica refused, has changed nothing.
    return run(client, name, arguments) if isinstance(reply, redis.RedisError) else reply


async def run_async(
    client: redis.asyncio.Redis,
    name: str,
    arguments: dict[str, Any],
    *values: bytes | memoryview | str,
) -> Any:
    source, digest = _script(name)
    try:
        return await client.evalsha(digest, 0, _encoded(arguments), *values)
    except NoScriptError:
        return await client.eval(source, 0, _encoded(arguments), *values)


def _encoded(arguments: dict[str, Any]) -> bytes:
    # Left out, None is nil in Lua; sent, it would be cjson.null, which counts as true.
    return orjson.dumps({name: value for name, value in arguments.items() if value is not None})


@cache
def _script(name: str) -> tuple[str, str]:
    """The source and digest of a script such as `jobs/submit`.

    Its first line says whether it may run on a full store.
    """
    folder = files(__package__) / "lua"
    shebang, _, body = (folder / f"{name}.lua").read_text("utf-8").partition("\n")
    constants = (
        f"local PREFIX, MESSAGE = '{PREFIX}', '{orjson.dumps(_MESSAGE).decode()}'\n"
        f"local BUCKETS = {{{', '.join(map(str, BUCKETS))}}}"
    )
    common = [(folder / f"common/{part}.lua").read_text("utf-8") for part in _COMMON]
    source = "\n".join([shebang, constants, *common, body])
    return source, hashlib.sha1(source.encode(), usedforsecurity=False).hexdigest()
