"""Reads a request's body, up to the limit on its size. A large one waits on disk for its turn."""

import zlib
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import asynccontextmanager
from typing import IO

from fastapi import Request
from python_multipart.exceptions import FormParserError
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from service.admission.spool import naming_a_full_disk, spool
from service.admission.turns import LARGE_BYTES, take_turn
from service.schemas.problems import ProblemError, limit_exceeded

_GZIP_START = b"\x1f"
_GZIP_WINDOW = 16 + zlib.MAX_WBITS
# A word that names no packing, such as `utf-8`, is passed over.
_OTHER_PACKINGS = {"br", "compress", "deflate", "zstd"}
_PIECE_BYTES = 2**18


async def read_body(request: Request, limit: int) -> bytes:
    file, size = await spool(_unpacked(request, limit))
    with file:
        if size < LARGE_BYTES:
            return file.read()
        await take_turn()
        return await run_in_threadpool(file.read)


@asynccontextmanager
async def received_file(request: Request) -> AsyncIterator[tuple[IO[bytes], str | None]]:
    """The file that the body is, or that its form holds, with its name if it has one."""
    limit = request.app.state.settings.max_file_bytes
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        # The reader of files knows gzip by its bytes, and unpacks it within a limit of its own.
        file, _ = await spool(_chunks(request, limit))
        with file:
            yield file, None
        return
    try:
        with naming_a_full_disk():
            form = await MultiPartParser(request.headers, _unpacked(request, limit)).parse()
    except (MultiPartException, FormParserError, LookupError) as error:
        raise ProblemError("invalid_form", f"The form cannot be parsed: {error}", 400) from None
    try:
        parts = [part for _, part in form.multi_items()]
        if len(parts) != 1 or not isinstance(parts[0], UploadFile):
            raise ProblemError(
                "invalid_form",
                "The form must hold one file and nothing else. Options go in the query string.",
            )
        yield parts[0].file, parts[0].filename
    finally:
        await form.close()


async def _chunks(request: Request, limit: int) -> AsyncGenerator[bytes, None]:
    def check(size: int) -> None:
        if size > limit:
            raise limit_exceeded("bytes in the body", size, "max_body_bytes", limit)

    if other := _encodings(request) & _OTHER_PACKINGS:
        detail = f"Content-Encoding {min(other)} is not taken. Send the body as it is, or in gzip."
        raise ProblemError("invalid_encoding", detail, 400)
    check(int(request.headers.get("content-length", 0)))
    received = 0
    async for chunk in request.stream():
        received += len(chunk)
        check(received)
        yield chunk


def _unpacked(request: Request, limit: int) -> AsyncGenerator[bytes, None]:
    chunks = _chunks(request, limit)
    if not _encodings(request) & {"gzip", "x-gzip"}:
        return chunks
    unpacked_limit = request.app.state.settings.max_unpacked_bytes
    return _gunzipped(
        chunks, *min((limit, "max_body_bytes"), (unpacked_limit, "max_unpacked_bytes"))
    )


def _encodings(request: Request) -> set[str]:
    return {word.strip() for word in request.headers.get("content-encoding", "").lower().split(",")}


async def _gunzipped(
    chunks: AsyncGenerator[bytes, None], limit: int, setting: str
) -> AsyncGenerator[bytes, None]:
    """A body that does not begin as gzip does is passed on: a proxy may have unpacked it."""
    member, size, packed = zlib.decompressobj(_GZIP_WINDOW), 0, None
    async for chunk in chunks:
        if packed is None and chunk:
            packed = chunk.startswith(_GZIP_START)
        while chunk and packed:
            if member.eof:
                member = zlib.decompressobj(_GZIP_WINDOW)
            try:
                piece = await run_in_threadpool(member.decompress, chunk, _PIECE_BYTES)
            except zlib.error as error:
                raise _damaged(f"is damaged ({error})") from None
            if (size := size + len(piece)) > limit:
                raise limit_exceeded("bytes in the unpacked body", size, setting, limit)
            yield piece
            chunk = member.unused_data if member.eof else member.unconsumed_tail
        yield chunk
    if packed and not member.eof:
        raise _damaged("is cut short")


def _damaged(fault: str) -> ProblemError:
    return ProblemError("invalid_encoding", f"The body's gzip {fault}. Send it again.", 400)
