"""What a report says first: what it is about, its date, and its figures."""

from dataclasses import replace
from typing import Any

from service.reports.figures import Figure, describe
from service.reports.formats import shown
from service.schemas.notices import severity_of
from service.schemas.results import Summary

# These stand in the header, in a backtest's verdict, or in another figure's title.
_SAID_ELSEWHERE = ("as_of", "headline", "verdict", "reason", "score", "value_at_risk_level")
_OF_A_PORTFOLIO = ("value_at_risk", "allowance", "expected_loss")


def subject_of(job: dict[str, Any]) -> str:
    """The job's own; or for one of format 1, the rows that it chose and their dates."""
    if job.get("subject") or not (result := job.get("result")):
        return job.get("subject") or ""
    dates = _dates(result)
    span = [" to ".join(dict.fromkeys((min(dates), max(dates))))] if dates else []
    return ", ".join([*(kept for _, kept in _chosen(result)), *span])


def as_of(result: dict[str, Any]) -> str | None:
    summary = result["summary"]
    return summary["as_of"] if "as_of" in summary else max(_dates(result), default=None)


def scope(result: dict[str, Any]) -> list[str]:
    """The rows that were chosen, and the horizon."""
    tags = [f"{column}: {kept}" for column, kept in _chosen(result)]
    horizon = result["provenance"]["settings"].get("horizon") or _options(result).get("horizon")
    return [*tags, f"Horizon {shown(horizon, 'years')}"] if horizon else tags


def figures(declared: type[Summary], summary: dict[str, Any]) -> list[tuple[Figure, str, str]]:
    """Each figure that applies, with its value and, where the summary has one, its interval."""
    first = _OF_A_PORTFOLIO if summary.get("value_at_risk") is not None else ()
    names = dict.fromkeys([*first, *declared.model_fields, *summary])
    given = {
        k: summary[k] for k in names if summary.get(k) is not None and k not in _SAID_ELSEWHERE
    }
    banded = [name for name in given if f"{name}_lower" in given and f"{name}_upper" in given]
    ends = {name: (given.pop(f"{name}_lower"), given.pop(f"{name}_upper")) for name in banded}
    found = []
    for name, value in given.items():
        figure = describe(declared, name)
        if level := summary.get(f"{name}_level"):
            figure = replace(figure, title=f"{figure.title} at {shown(level, 'percent', 6)}")
        interval = " to ".join(figure.shown(end, 3) for end in ends.get(name, ()))
        found.append((figure, figure.shown(value), interval))
    return found


def by_severity(result: dict[str, Any]) -> dict[str, list[dict[str, Any]]]:
    """The warnings. One of format 1 has the severity that its code has today."""
    found: dict[str, list[dict[str, Any]]] = {"unreliable": [], "caution": [], "note": []}
    for warning in result["warnings"]:
        found[warning.get("severity") or severity_of(warning["code"])].append(warning)
    return found


def _options(result: dict[str, Any]) -> dict[str, Any]:
    settings = result["provenance"]["settings"]
    return settings.get("calibrate") or settings.get("evaluate") or settings


def _chosen(result: dict[str, Any]) -> list[tuple[str, str]]:
    where = (_options(result).get("data") or {}).get("where") or {}
    return [
        (column, ", ".join(map(str, kept)) if isinstance(kept, list) else str(kept))
        for column, kept in where.items()
    ]


def _dates(result: dict[str, Any]) -> list[str]:
    return [
        cell
        for table in result["tables"].values()
        for column in ("date", "start", "end")
        for cell in table.get(column, ())
        if isinstance(cell, str)
    ]
