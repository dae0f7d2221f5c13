"""Reads a request's body, up to the limit on its size."""

from collections.abc import AsyncGenerator

from fastapi import Request
from python_multipart.exceptions import FormParserError
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from service.schemas.problems import ProblemError, limit_exceeded


async def read_body(request: Request, limit: int) -> bytes:
    return b"".join([chunk async for chunk in _chunks(request, limit)])


async def read_file(request: Request, limit: int) -> tuple[bytes, str | None]:
    """The file that the body is, or that its form holds, with its name if it has one."""
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return await read_body(request, limit), None
    try:
        form = await MultiPartParser(request.headers, _chunks(request, limit)).parse()
    except (MultiPartException, FormParserError, LookupError) as error:
        raise ProblemError("invalid_form", f"The form cannot be parsed: {error}", 400) from None
    try:
        parts = [part for _, part in form.multi_items()]
        if len(parts) != 1 or not isinstance(parts[0], UploadFile):
            raise ProblemError(
                "invalid_form",
                "The form must hold one file and nothing else. Options go in the query string.",
            )
        return await parts[0].read(), parts[0].filename
    finally:
        await form.close()


async def _chunks(request: Request, limit: int) -> AsyncGenerator[bytes, None]:
    def check(size: int) -> None:
        if size > limit:
            raise limit_exceeded("bytes in the body", size, "max_body_bytes", limit)

    check(int(request.headers.get("content-length", 0)))
    received = 0
    async for chunk in request.stream():
        received += len(chunk)
        check(received)
        yield chunk
