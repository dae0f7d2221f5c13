"""The embedded store's log of writes: where it stops being sound, and what lies beyond that.

A manifest names a snapshot, and the logs of the commands since. A change of state is one command,
or several between MULTI and EXEC. Each builds on those before it, so nothing past a fault is kept.
"""

import datetime as dt
import mmap
import os
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from service.store.keys import PREFIX

Content = bytes | mmap.mmap

_COMMAND = re.compile(rb"\*(\d{1,9})\r\n\$\d{1,2}\r\n([A-Za-z]+)\r\n")
_ARGUMENT = re.compile(rb"\$(\d{1,12})\r\n")
_TRANSACTION = re.compile(rb"\*1\r\n\$5\r\nMULTI\r\n", re.IGNORECASE)
_KEY = PREFIX.encode()
_CHANGED = re.compile(_KEY + rb"(job|dataset|calibration):([ -~]{1,300})\r\n")
# An entry in an owner's index, with its score.
_MADE = re.compile(_KEY + rb"(job|dataset)s:[^\r]*\r\n\$16\r\n\d+\r\n\$32\r\n([0-9a-f]{32})")
# Each second, a worker writes the time until which it counts as alive.
_TIME = re.compile(_KEY + rb"workers\r\n\$16\r\n(\d{10})")
_RECENT_BYTES = 2**24


@dataclass(frozen=True)
class Fault:
    """The logs from the first unsound one on, each with the length that can be kept."""

    lengths: dict[Path, int]
    # The log only stops in the middle of a write, as it may after a crash.
    is_cut: bool
    lost_bytes: int
    sound_until: dt.datetime | None
    made: Sequence[str]
    changed: Sequence[str]

    def loss(self) -> str:
        until = f", from about {self.sound_until:%Y-%m-%d %H:%M} UTC on" if self.sound_until else ""
        said = [f"The last {self.lost_bytes:,} bytes of the log cannot be used{until}."]
        if self.made:
            said.append(f"Lost with them: {', '.join(self.made)}.")
        if self.changed:
            said.append(f"Set back to how they were before: {', '.join(self.changed)}.")
        return " ".join(said)

    def save(self, folder: Path) -> Path:
        """Copies what `drop` would remove into a new file."""
        target = folder / f"dropped-{dt.datetime.now(dt.UTC):%Y%m%dT%H%M%S%f}.aof"
        with target.open("xb") as copy:
            for path, length in self.lengths.items():
                with path.open("rb") as log:
                    log.seek(length)
                    shutil.copyfileobj(log, copy)
            copy.flush()
            os.fsync(copy.fileno())
        return target

    def drop(self) -> None:
        for path, length in reversed(self.lengths.items()):
            os.truncate(path, length)


def find_fault(folder: Path) -> Fault | None:
    """The first fault in the logs of the store in this folder, which must not be running."""
    logs = _logs(folder / "appendonlydir")
    for position, path in enumerate(logs):
        with _mapped(path) as content:
            sound, stop = _sound_length(content)
            if sound == len(content):
                continue
            later = dict.fromkeys(logs[position + 1 :], 0)
            is_cut = not (later or _TRANSACTION.search(content, stop + 1))
            times = _TIME.findall(content, max(sound - _RECENT_BYTES, 0), sound)
        lengths = {path: sound} | later
        made = _records(_MADE, lengths)
        return Fault(
            lengths,
            is_cut,
            lost_bytes=sum(log.stat().st_size - length for log, length in lengths.items()),
            sound_until=dt.datetime.fromtimestamp(int(times[-1]), dt.UTC) if times else None,
            made=made,
            changed=sorted(set(_records(_CHANGED, lengths)) - set(made)),
        )
    return None


def _logs(folder: Path) -> list[Path]:
    try:
        manifest = (folder / "appendonly.aof.manifest").read_text("ascii", "replace")
    except FileNotFoundError:
        return []
    paths = [folder / name for name in re.findall(r"(?m)^file ([\w.]+) .*type i", manifest)]
    return [path for path in paths if path.is_file()]


@contextmanager
def _mapped(path: Path) -> Iterator[Content]:
    if not path.stat().st_size:
        yield b""
        return
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        yield content


def _sound_length(content: Content) -> tuple[int, int]:
    """The end of the last whole change, and that of the last whole command."""
    sound, position, in_transaction = 0, 0, False
    while command := _COMMAND.match(content, position):
        end = command.end()
        for _ in range(int(command[1]) - 1):
            if not (argument := _ARGUMENT.match(content, end)):
                return sound, position
            end = argument.end() + int(argument[1]) + 2
            if content[end - 2 : end] != b"\r\n":
                return sound, position
        position = end
        in_transaction = {b"MULTI": True, b"EXEC": False}.get(command[2].upper(), in_transaction)
        if not in_transaction:
            sound = position
    return sound, position


def _records(pattern: re.Pattern[bytes], starts: dict[Path, int]) -> list[str]:
    found = set()
    for path, start in starts.items():
        with _mapped(path) as content:
            found |= {b" ".join(parts).decode() for parts in pattern.findall(content, start)}
    return sorted(found)
