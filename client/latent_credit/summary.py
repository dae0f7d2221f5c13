"""A result as a few lines of text."""

import textwrap
from collections.abc import Sequence
from typing import Any

from .generated.kinds import LEADS

_MOST_ESTIMATES = 12


def summary_text(job: dict[str, Any]) -> str:
    """The subject, the leading figures, the estimates, the warnings, and the tables' names."""
    result = job["result"]
    summary, estimates = result["summary"], result["estimates"]
    figures = [
        [
            name,
            _shown(summary[name], name),
            _interval(summary.get(f"{name}_lower"), summary.get(f"{name}_upper"), name),
        ]
        for name in ("as_of", "verdict", *LEADS.get(job["kind"], summary))
        if summary.get(name) is not None
    ]
    rows = [
        [
            row["name"],
            _shown(row["value"]),
            _shown(row["std_error"]),
            _interval(row["lower"], row["upper"]),
        ]
        for row in estimates[:_MOST_ESTIMATES]
    ]
    more = len(estimates) - len(rows)
    sections = [
        [": ".join(filter(None, (job["kind"], job.get("subject"))))],
        _aligned(figures),
        _aligned([["", "estimate", "std error", "95% interval"], *rows] if rows else [])
        + [f"and {more:,} more"] * (more > 0),
        [line for notice in result["warnings"] for line in _warning(notice)],
        [f"Tables: {', '.join(result['tables']) or 'none'}"],
    ]
    lines = "\n\n".join("\n".join(section) for section in sections if section)
    # A name from a file must not act on the terminal.
    return "".join(char if char.isprintable() or char == "\n" else "\ufffd" for char in lines)


def _shown(value: Any, name: str = "") -> str:
    if "probability" in name and isinstance(value, float) and value < 1e-6:
        return "<0.0001%"
    if isinstance(value, float | int) and not isinstance(value, bool):
        return f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"
    return "" if value is None else str(value)


def _interval(lower: float | None, upper: float | None, name: str = "") -> str:
    return (
        "" if lower is None or upper is None else f"{_shown(lower, name)} to {_shown(upper, name)}"
    )


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _warning(notice: dict[str, str]) -> list[str]:
    text = (
        f"{notice.get('severity', 'warning').capitalize()}: {notice['message']} ({notice['code']})"
    )
    return textwrap.wrap(text, 100, subsequent_indent="  ")
