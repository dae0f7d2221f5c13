"""Child processes that cannot outlive their parent."""

import os
import signal
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import IO

# Leaves a shell in the child's process group that waits on a pipe from the parent. The kernel
# closes the pipe however the parent ends, and the shell then kills the group. Unlike Linux's
# parent-death signal, this exists on macOS and reaches grandchildren.
_TETHER = """(trap '' HUP INT TERM; (read -r _ <&3; kill -s KILL 0) &) 3<&0 >/dev/null 2>&1
exec "$@" </dev/null"""


class Child:
    """A process in a session of its own, so that Ctrl-C reaches only its parent."""

    def __init__(
        self,
        command: Sequence[str],
        environment: Mapping[str, str],
        output: IO[bytes] | None = None,
        descriptors: Sequence[int] = (),
    ) -> None:
        self._process = subprocess.Popen(
            ["/bin/sh", "-c", _TETHER, "tether", *command],
            env=environment,
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            pass_fds=descriptors,
            start_new_session=True,
        )
        self.pid = self._process.pid

    def exit_status(self, wait: float = 0) -> int | None:
        """The exit status, negative for a signal; None if it still runs after `wait` seconds."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(wait)
        return self._process.returncode

    def stop(self, patience: float) -> None:
        """Asks the child to end, and kills whatever is left after `patience` seconds."""
        try:
            self._process.terminate()
            self.exit_status(patience)
        finally:
            self.kill()

    def kill(self) -> None:
        """Kills the child and its descendants."""
        tether = self._process.stdin
        if tether is None or tether.closed:
            return
        # macOS refuses to signal a group that holds only zombies.
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, signal.SIGKILL)
        tether.close()
        self._process.wait()
