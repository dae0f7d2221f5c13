"""Both ends of a function that runs in a process of its own, which ends when its request does.

The process gets its arguments as JSON, and its content on stdin. It writes a line of JSON, with a
document or a problem, and then any bytes.
"""

import asyncio
import os
import sys
import tempfile
from collections.abc import AsyncIterable, AsyncIterator, Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import IO, Any

from pydantic_core import from_json, to_json

from service.admission.spool import has_temporary_folder, naming_a_full_disk, spool
from service.runtime.processes import python_command, python_environment
from service.schemas.problems import Problem, ProblemError

_READ_BYTES = 2**20


async def in_process(
    module: str, arguments: Sequence[Any], content: AsyncIterable[bytes]
) -> tuple[Any, IO[bytes], int]:
    """The document, a file of the bytes, and their number. A crash is a `ChildProcessError`."""
    with naming_a_full_disk(), _environment() as environment:
        command = python_command(module, to_json(arguments).decode())
        output, size = await _output(command, environment, content)
    head = from_json(output.readline(), allow_inf_nan=True)
    if "problem" in head:
        output.close()
        problem = Problem(**head["problem"])
        raise ProblemError(problem.code, problem.detail, problem.status, problem.errors)
    return head["document"], output, size - output.tell()


def answer(function: Callable[..., tuple[Any, bytes]]) -> None:
    """The process's end: calls the function with the content, and then the arguments."""
    try:
        document, content = function(sys.stdin.buffer.read(), *from_json(sys.argv[1]))
        head = {"document": document}
    except ProblemError as error:
        head, content = {"problem": error.problem}, b""
    sys.stdout.buffer.writelines([to_json(head, inf_nan_mode="constants"), b"\n", content])


@contextmanager
def _environment() -> Iterator[dict[str, str]]:
    """A process that is killed leaves its temporary files, so it gets a folder of its own."""
    environment = python_environment(os.environ)
    if not has_temporary_folder():
        yield environment
        return
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        yield environment | {"TMPDIR": folder}


async def _output(
    command: Sequence[str], environment: dict[str, str], content: AsyncIterable[bytes]
) -> tuple[IO[bytes], int]:
    pipe = asyncio.subprocess.PIPE
    process = await asyncio.create_subprocess_exec(
        *command, env=environment, stdin=pipe, stdout=pipe
    )
    assert process.stdin and process.stdout
    try:
        # A process that has died is known by its exit status. uvloop raises the second.
        with suppress(ConnectionError, RuntimeError):
            async for chunk in content:
                process.stdin.write(chunk)
                await process.stdin.drain()
        process.stdin.close()
        output, size = await spool(_chunks(process.stdout))
        if await process.wait():
            output.close()
            raise ChildProcessError(f"The process ended with status {process.returncode}.")
        return output, size
    finally:
        if process.returncode is None:
            with suppress(ProcessLookupError):
                process.kill()


async def _chunks(stream: asyncio.StreamReader) -> AsyncIterator[bytes]:
    while chunk := await stream.read(_READ_BYTES):
        yield chunk
