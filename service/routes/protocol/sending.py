"""Sends what may be large, piece by piece, and stops working for a caller who has left."""

from collections.abc import AsyncIterable, AsyncIterator, Awaitable, Callable, Mapping
from typing import IO, Any

import anyio
import orjson
from fastapi import Request, Response
from fastapi.responses import StreamingResponse

from service.admission.spool import pieces_of, spool
from service.admission.turns import LARGE_BYTES, take_turn
from service.routes.protocol.backend import heavy_work
from service.store.values import Value

JSON = "application/json"
# What proxies log for a caller who left before the reply. Nobody receives it.
_CALLER_LEFT = 499


async def result_reply(
    request: Request, document: Mapping[str, Any], result: Value | None, status: int = 200
) -> Response:
    """A document with a `result`, whose JSON goes out as it was stored."""
    chunks, size = with_result(document, result)
    if size < LARGE_BYTES:
        return Response(b"".join([chunk async for chunk in chunks]), status, media_type=JSON)
    if result and result.head:
        return StreamingResponse(chunks, status, {"Content-Length": str(size)}, JSON)
    async with heavy_work(request):
        await take_turn()
        return file_reply(*await spool(chunks), JSON, status)


def with_result(
    document: Mapping[str, Any], result: Value | None
) -> tuple[AsyncIterator[bytes], int]:
    """The JSON of a document whose last field is the result, and its length."""
    others = {name: value for name, value in document.items() if name != "result"}
    start = orjson.dumps(others | {"result": None}).removesuffix(b"null}")

    async def chunks() -> AsyncIterator[bytes]:
        yield start
        if result is not None:
            async for part in result.parts():
                yield part
        yield b"null}" if result is None else b"}"

    return chunks(), len(start) + (len(b"null}") if result is None else result.size + 1)


def file_reply(file: IO[bytes], size: int, media_type: str, status: int = 200) -> Response:
    """Sends the `size` bytes that are left of a file, and closes it."""
    if size < LARGE_BYTES:
        with file:
            return Response(file.read(), status, media_type=media_type)
    return StreamingResponse(_pieces(file), status, {"Content-Length": str(size)}, media_type)


async def bytes_reply(content: bytes, media_type: str) -> Response:
    async def once() -> AsyncIterator[bytes]:
        yield content

    return await spooled_reply(once(), media_type)


async def spooled_reply(chunks: AsyncIterable[bytes], media_type: str) -> Response:
    """Takes the chunks now, so that what they are made from is not held for a slow caller."""
    return file_reply(*await spool(chunks), media_type)


async def download(
    request: Request, make: Callable[[], Awaitable[Response]], headers: Mapping[str, str] = {}
) -> Response:
    """The reply that `make` gives as heavy work, unless the caller leaves first."""
    reply, failure = Response(status_code=_CALLER_LEFT), None

    async def notice_leaving() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass
        tasks.cancel_scope.cancel()

    async with anyio.create_task_group() as tasks:
        tasks.start_soon(notice_leaving)
        try:
            async with heavy_work(request):
                reply = await make()
        except Exception as error:
            # The group would wrap it in another, which no handler knows.
            failure = error
        tasks.cancel_scope.cancel()
    if failure is not None:
        raise failure
    reply.headers.update(headers)
    return reply


async def _pieces(file: IO[bytes]) -> AsyncIterator[bytes]:
    with file:
        async for piece in pieces_of(file):
            yield piece
