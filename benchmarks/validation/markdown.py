"""Prints a table whose first row is its header."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

Rows = Iterator[Sequence[Any]]


def print_table(title: str, rows: Iterable[Sequence[Any]], digits: int = 4) -> None:
    print(f"\n### {title}\n")
    for number, row in enumerate(rows):
        cells = (f"{x:.{digits}g}" if isinstance(x, float) else "" if x is None else x for x in row)
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
        if not number:
            print("|---" * len(row) + "|")
