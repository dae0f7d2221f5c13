"""How the fits of a batch or a study are cut into pieces, and stored so that each reads its own."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import orjson

# Fits are stored in blocks of this many, and no piece reaches across two.
BLOCK = 64
# A small job is cut finer, since its fits may be slow ones.
_FEWEST_PIECES = 16


@dataclass(frozen=True)
class Plan:
    """What each fit is, as JSON; and the encoded tables that the fits name by position."""

    fits: Sequence[dict[str, Any]]
    slices: Sequence[bytes] = ()

    @property
    def pieces(self) -> list[str]:
        total, size = len(self.fits), BLOCK
        while size > 1 and total < size * _FEWEST_PIECES:
            size //= 2
        return [piece_name(range(k, min(k + size, total))) for k in range(0, total, size)]

    @cached_property
    def fields(self) -> dict[str, bytes]:
        """The plan as fields of the job's `work`."""
        starts = range(0, len(self.fits), BLOCK)
        return {
            **{block_field(k): orjson.dumps(self.fits[k : k + BLOCK]) for k in starts},
            **{slice_field(index): content for index, content in enumerate(self.slices)},
        }


def piece_name(fits: range) -> str:
    return f"{fits.start}-{fits.stop}"


def block_field(fit: int) -> str:
    return f"block:{fit // BLOCK}"


def slice_field(index: int) -> str:
    return f"slice:{index}"
