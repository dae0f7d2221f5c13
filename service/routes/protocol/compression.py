"""Compresses the larger replies, for callers that accept gzip."""

import re

from starlette.datastructures import Headers
from starlette.middleware.gzip import GZipMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

# A smaller reply fits in a connection's first flight of packets, so it would arrive no sooner.
_FEWEST_BYTES = 2**13
# Digits pack hardly better at higher levels, which take several times as long.
_LEVEL = 1
# Starlette looks only for the word, and would take this refusal for a wish.
_REFUSED = re.compile(r"gzip\s*;\s*q=0(\.0*)?\s*(,|$)")
_PACKED_ALREADY = (".xlsx", ".parquet")


def compressing(app: ASGIApp) -> ASGIApp:
    packing = GZipMiddleware(app, minimum_size=_FEWEST_BYTES, compresslevel=_LEVEL)

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        refused = _REFUSED.search(Headers(scope=scope).get("accept-encoding", ""))
        plain = refused or scope["path"].endswith(_PACKED_ALREADY)
        await (app if plain else packing)(scope, receive, send)

    return serve
