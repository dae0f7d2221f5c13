"""Cases as the rows of a Markdown table."""

from benchmarks.harness import Case

HEADER = (
    "| Case | Ours | Baseline | Its figure | Times better | Peak memory | Target |\n"
    "|---|--:|---|--:|--:|--:|---|"
)
_PREFIXES = {
    "s": ((1.0, "s"), (1e-3, "ms"), (1e-6, "µs")),
    "bytes": ((1e9, "GB"), (1e6, "MB"), (1e3, "kB")),
}


def row(case: Case) -> str:
    """One line under `HEADER`."""
    cells = (
        case.name,
        _quantity(case.value, case.unit),
        case.baseline or "",
        _quantity(case.baseline_value, case.unit),
        "" if case.ratio is None else _number(case.ratio),
        _quantity(case.peak_bytes, "bytes"),
        _target(case),
    )
    return f"| {' | '.join(cells)} |"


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
