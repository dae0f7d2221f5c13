"""Large values, cut into parts: the store takes 512 MB at most, and waits while it takes one.

A short value stands in its field as it is, as every value of format 1 does. Any other has a head
there: a zero byte; 1 if the parts are packed with Zstandard, or else 0; the length of the value as
a little-endian uint64; and the first part. The others are in the fields FIELD#1, FIELD#2 and so
on. Each part but the last holds `PART_BYTES` of the value.
"""

import struct
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

import pyarrow

PART_BYTES = 2**20
# The field of a large table's hash. A small table is a string.
CELLS = "cells"
# Less would save too little to be worth the time.
_FEWEST_PACKED_BYTES = 2**13
_LEVEL = 1
_FEWEST_SHARED_PARTS, _THREADS = 8, 2
_HEAD = struct.Struct("<x?Q")

Fields = dict[str, bytes | memoryview]


def cut(field: str, content: bytes, *, pack: bool = False) -> Fields:
    """The fields that hold a value. JSON is worth packing; a table's raw numbers are not."""
    if len(content) <= (_FEWEST_PACKED_BYTES if pack else PART_BYTES) and content[:1] != b"\0":
        return {field: content}
    whole = memoryview(content)
    parts: list[Any] = [whole[k : k + PART_BYTES] for k in range(0, len(content), PART_BYTES)]
    if pack:
        parts = _packed(parts)
    further = {f"{field}#{number}": part for number, part in enumerate(parts[1:], 1)}
    return further | {field: _HEAD.pack(pack, len(content)) + parts[0]}


def _packed(parts: Sequence[memoryview]) -> list[bytes]:
    def pack(part: memoryview) -> bytes:
        return pyarrow.Codec("zstd", _LEVEL).compress(part, asbytes=True)

    if len(parts) < _FEWEST_SHARED_PARTS:
        return list(map(pack, parts))
    # Such a result ends a batch, whose other workers are idle by then.
    with ThreadPoolExecutor(_THREADS) as pool:
        return list(pool.map(pack, parts))


def size_of(fields: Mapping[str, bytes | memoryview]) -> int:
    return sum(map(len, fields.values()))


def writes(fields: Fields) -> Iterator[list[Any]]:
    """Names and values in turn, in lists so short that writing one holds up nobody."""
    batch: list[Any] = []
    size = 0
    for name, value in fields.items():
        batch += [name, value]
        size += len(value)
        if size >= 4 * PART_BYTES or len(batch) >= 4000:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def read_spans(get: Callable[[str], bytes], field: str, spans: Sequence[slice]) -> list[bytes]:
    """Rising spans of a value that is not packed. `get` is asked only for the fields that count."""

    @lru_cache(maxsize=1)
    def part(number: int) -> memoryview:
        return memoryview(get(f"{field}#{number}") if number else Head.of(get(field)).first)

    def pieces(span: slice) -> Iterator[memoryview]:
        for number in range(span.start // PART_BYTES, -(-span.stop // PART_BYTES)):
            offset = number * PART_BYTES
            yield part(number)[max(span.start - offset, 0) : span.stop - offset]

    return [b"".join(pieces(span)) for span in spans]


@dataclass(frozen=True)
class Head:
    """What the field of a value holds."""

    size: int
    first: bytes
    packed: bool = False
    further: range = range(0)

    @classmethod
    def of(cls, stored: bytes) -> Self:
        if stored[:1] != b"\0":
            return cls(len(stored), stored)
        packed, size = _HEAD.unpack_from(stored)
        return cls(size, stored[_HEAD.size :], packed, range(1, -(-size // PART_BYTES)))

    def opened(self, number: int, part: bytes) -> bytes:
        """The bytes of the value that a part holds."""
        if not self.packed:
            return part
        size = min(PART_BYTES, self.size - number * PART_BYTES)
        return pyarrow.Codec("zstd", _LEVEL).decompress(part, size, asbytes=True)
