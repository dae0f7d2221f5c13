"""Bytes that wait in a temporary file, and so cost no memory while a caller is slow."""

import errno
import tempfile
from collections.abc import AsyncIterable, AsyncIterator, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO

from starlette.concurrency import run_in_threadpool

from service.store.disk import full_disk

_MOST_IN_MEMORY = 2**20
_PIECE_BYTES = 2**18


async def spool(chunks: AsyncIterable[bytes]) -> tuple[IO[bytes], int]:
    """A file of the chunks, at its start, and its size. It is removed when it is closed."""
    with naming_a_full_disk(), ExitStack() as on_failure:
        most = _MOST_IN_MEMORY if has_temporary_folder() else 0
        file = on_failure.enter_context(tempfile.SpooledTemporaryFile(most))
        async for chunk in chunks:
            file.write(chunk)
        size = file.tell()
        file.seek(0)
        on_failure.pop_all()
    return file, size


async def pieces_of(file: IO[bytes]) -> AsyncIterator[bytes]:
    """What is left of a file, which is never held whole."""
    while piece := await run_in_threadpool(file.read, _PIECE_BYTES):
        yield piece


@contextmanager
def naming_a_full_disk() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        raise full_disk("The disk of the API's temporary folder") from error


def has_temporary_folder() -> bool:
    try:
        return bool(tempfile.gettempdir())
    except FileNotFoundError:
        return False
