"""Cases as a Markdown table."""

from collections.abc import Sequence

from benchmarks.rig.harness import Case

_TEXTS = ("Case", "Baseline", "Target")
_PREFIXES = {
    "s": ((1.0, "s"), (1e-3, "ms"), (1e-6, "µs")),
    "bytes": ((1e9, "GB"), (1e6, "MB"), (1e3, "kB")),
}


def table(cases: Sequence[Case], *, targets: bool = False) -> str:
    """A column that no case fills is left out."""
    rows = [_cells(case) | ({"Target": _target(case)} if targets else {}) for case in cases]
    headers = [name for name in rows[0] if any(row[name] for row in rows)]
    lines = [headers, *([row[name] for name in headers] for row in rows)]
    head, *body = (f"| {' | '.join(line)} |" for line in lines)
    rule = "".join("|---" if name in _TEXTS else "|--:" for name in headers) + "|"
    return "\n".join([head, rule, *body])


def _cells(case: Case) -> dict[str, str]:
    return {
        "Case": case.name,
        "Ours": _quantity(case.value, case.unit),
        "Baseline": case.baseline or "",
        "Its figure": _quantity(case.baseline_value, case.unit),
        "Times better": "" if case.ratio is None else _number(case.ratio),
        "Peak memory": _quantity(case.peak_bytes, "bytes"),
    }


def _target(case: Case) -> str:
    if case.target is None:
        return ""
    limits = []
    if case.target.at_most is not None:
        limits.append(f"at most {_quantity(case.target.at_most, case.unit)}")
    if case.target.at_least is not None:
        limits.append(f"at least {_quantity(case.target.at_least, case.unit)}")
    if case.target.ratio is not None:
        limits.append(f"{_number(case.target.ratio)} times")
    return f"{' and '.join(limits)}: {'met' if case.meets_target else '**missed**'}"


def _quantity(value: float | None, unit: str) -> str:
    if value is None:
        return ""
    prefixes = _PREFIXES.get(unit, ((1.0, unit),))
    size, label = next((prefix for prefix in prefixes if value >= prefix[0]), prefixes[-1])
    return f"{_number(value / size)} {label}"


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
