"""Turns a body into a table: in a thread if it is small, and in a process of its own if not.

Parsers hold Python's global lock, so a large body read in a thread would stall every other request.
A process also gives its memory back, and a file that crashes a parser takes only that process.
"""

import io
from collections.abc import Callable
from typing import IO, Any, TypeVar

from starlette.concurrency import run_in_threadpool

from service.admission.parsers import READERS
from service.admission.side_process import in_process
from service.admission.spool import pieces_of
from service.admission.turns import LARGE_BYTES, take_turn
from service.runtime.settings import Settings
from service.schemas.problems import ProblemError

# Files are mostly read by Arrow, which is quicker than the checks of JSON and releases the lock.
_MOST_IN_THREAD = {"file": 8 * 2**20, "submission": 2**20}
# Work on so few bytes takes a few milliseconds, and handing it to threads would add one or two.
SLIGHT_BYTES = 2**16
# How zip (xlsx), xls, gzip and Parquet files begin. Their size says little about their contents.
_PACKED = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"PAR1")

T = TypeVar("T")


async def call(slight: bool, function: Callable[..., T], *arguments: Any) -> T:
    """Runs a function here if its work is slight, and else in a thread."""
    return function(*arguments) if slight else await run_in_threadpool(function, *arguments)


async def take_in(
    settings: Settings, reader: str, options: Any, body: IO[bytes]
) -> tuple[Any, bytes]:
    """What one of `READERS` gives: a document, and an encoded table or nothing."""
    size = body.seek(0, io.SEEK_END)
    body.seek(0)
    is_packed = body.read(4).startswith(_PACKED)
    body.seek(0)
    if size >= LARGE_BYTES or is_packed:
        await take_turn()
    if size < _MOST_IN_THREAD[reader] and not is_packed:
        slight = reader == "submission" and size < SLIGHT_BYTES
        return await call(slight, lambda: READERS[reader](body.read(), options, settings))
    try:
        document, table, _ = await in_process(
            "service.admission.parsers", [reader, options], pieces_of(body)
        )
    except ChildProcessError:
        raise ProblemError(
            "unreadable_file",
            "The reader gave up on this body: it is damaged, or too large for the machine's "
            "memory. Save it again as plain CSV.",
        ) from None
    with table:
        return document, await run_in_threadpool(table.read)
