"""What a report says first: what it is about, its date, and its figures."""

from typing import Any

from service.reports.figures import Figure, describe
from service.reports.formats import shown
from service.schemas.notices import severity_of
from service.schemas.results import Summary

# These stand in the header, or in a backtest's verdict.
_SAID_ELSEWHERE = ("as_of", "headline", "verdict", "reason", "score")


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
    names = dict.fromkeys(["value_at_risk", *declared.model_fields, *summary])
    given = {
        k: summary[k] for k in names if summary.get(k) is not None and k not in _SAID_ELSEWHERE
    }
    banded = [name for name in given if f"{name}_lower" in given and f"{name}_upper" in given]
    ends = {name: (given.pop(f"{name}_lower"), given.pop(f"{name}_upper")) for name in banded}
    return [
        (
            figure,
            shown(given[figure.name], figure.display, figure.digits),
            " to ".join(shown(end, figure.display, 3) for end in ends.get(figure.name, ())),
        )
        for figure in (describe(declared, name) for name in given)
    ]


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
