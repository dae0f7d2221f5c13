"""Holds JSON to a depth before a parser recurses into it."""

import numpy as np

from service.schemas.problems import limit_exceeded

# Work is done in pieces, so that a large body never holds the interpreter for long.
PIECE_BYTES = 2**20
NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
DEPTH_CHANGE = np.zeros(256, np.int8)
DEPTH_CHANGE[list(b"[{")] = 1
DEPTH_CHANGE[list(b"]}")] = -1


def check_depth(body: bytes, limit: int) -> None:
    """Refuses UTF-8 JSON nested deeper than `limit`. Brackets inside strings do not count."""
    if len(body) <= PIECE_BYTES and body.count(b"[") + body.count(b"{") <= limit:
        return
    depth, in_string, escape = 0, False, b""
    for start in range(0, len(body), PIECE_BYTES):
        piece = escape + body[start : start + PIECE_BYTES]
        if b"\\" in piece:
            piece = piece.replace(b"\\\\", b"").replace(b'\\"', b"")
        escape = b"\\" if piece.endswith(b"\\") else b""
        marks = np.frombuffer(piece.translate(None, NOT_STRUCTURE), np.uint8)
        if not marks.size:
            continue
        quoted = np.logical_xor.accumulate(marks == ord('"')) ^ in_string
        depths = depth + np.cumsum(DEPTH_CHANGE[marks] * ~quoted)
        if depths.max() > limit:
            raise limit_exceeded("levels of JSON", int(depths.max()), "max_json_depth", limit)
        depth, in_string = int(depths[-1]), bool(quoted[-1])
