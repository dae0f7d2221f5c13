"""Makes a stored job's request again, ready to be posted."""

import codecs

import orjson
from pydantic_core import from_json, to_json

from service.models.kinds import JobKind
from service.schemas.locations import put
from service.store.jobs import KeptRequest


def replayable(kind: JobKind, kept: KeptRequest) -> bytes:
    """The body as sent, with what was chosen for it then and could come out otherwise now."""
    sent = kept.sent.removeprefix(codecs.BOM_UTF8)
    _, changes = kind.restore(orjson.loads(kept.request), orjson.loads(kept.defaults))
    if not (additions := [*changes, *orjson.loads(kept.pins)]):
        return sent
    body = from_json(sent)
    for location, value in additions:
        put(body, location, value)
    return to_json(body)
