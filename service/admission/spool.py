"""Bytes that wait in a temporary file, and so cost no memory while a caller is slow."""

import errno
import tempfile
from collections.abc import AsyncIterable
from contextlib import suppress
from typing import IO

from service.store.disk import full_disk

_MOST_IN_MEMORY = 2**20


async def spool(chunks: AsyncIterable[bytes]) -> tuple[IO[bytes], int]:
    """A file of the chunks, at its start, and its size. It is removed when it is closed."""
    file = tempfile.SpooledTemporaryFile(_MOST_IN_MEMORY if _has_folder() else 0)  # noqa: SIM115
    try:
        async for chunk in chunks:
            file.write(chunk)
        size = file.tell()
        file.seek(0)
    except BaseException as error:
        with suppress(OSError):
            file.close()
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise full_disk("The disk of the API's temporary folder") from error
        raise
    return file, size


def _has_folder() -> bool:
    try:
        return bool(tempfile.gettempdir())
    except FileNotFoundError:
        return False
