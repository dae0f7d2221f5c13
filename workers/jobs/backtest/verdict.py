"""Says whether the model beat its baseline, and how much evidence there is."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from service.schemas.notices import Notice
from workers.engines.common.scoring.resampling import Score

# A bootstrap of fewer than these cannot be trusted to tell two forecasts apart.
_LEAST_EVENTS = 10
_LEAST_UNITS = 5
# With fewer than these, its intervals are wide, and hold less often than they claim.
_AMPLE_EVENTS = 30
_AMPLE_UNITS = 10
# How each deciding score is called, and whether more of it is better.
_DECIDING = {
    "auc": ("AUC", True),
    "log_score": ("log score", True),
    "count_log_score": ("log score for the number of defaults", True),
    "interval_score": ("interval score", False),
}


@dataclass(frozen=True)
class Evidence:
    """What the scores rest on."""

    # None for forecasts of values.
    events: int | None
    # How many independent units the intervals resample, and what they are.
    units: int
    unit: str

    def less_than(self, events: int, units: int) -> bool:
        return self.units < units or (self.events is not None and self.events < events)

    def __str__(self) -> str:
        units = _counted(self.units, self.unit)
        return units if self.events is None else f"{_counted(self.events, 'event')} and {units}"


def verdict(name: str, score: Score, baseline: str, evidence: Evidence) -> dict[str, Any]:
    """The summary's figures on the deciding score. Only an interval clear of 0 decides."""
    title, more_is_better = _DECIDING[name]
    lower, upper = score.difference_lower, score.difference_upper
    if evidence.less_than(_LEAST_EVENTS, _LEAST_UNITS) or not (lower > 0 or upper < 0):
        found, opening = "too_few_events", f"Too few events to tell the model from {baseline}."
        if not evidence.less_than(_AMPLE_EVENTS, _AMPLE_UNITS):
            opening = f"No clear difference from {baseline}."
    else:
        found = "better" if (lower > 0) == more_is_better else "worse"
        opening = f"{found.capitalize()} than {baseline}."
    reason = (
        f"{opening} Its {title} is {score.value:.4g} against {score.baseline:.4g}, where "
        f"{'higher' if more_is_better else 'lower'} is better, on {evidence}."
    )
    if not math.isnan(lower):
        reason += f" The difference has a 95% interval of {lower:.2g} to {upper:.2g}."
    if found == "too_few_events" and (lower > 0 or upper < 0):
        reason += " With so little data, that interval is too rough to decide."
    numbers = {
        "value": score.value,
        "value_lower": score.lower,
        "value_upper": score.upper,
        "baseline_value": score.baseline,
        "difference": score.difference,
        "difference_lower": lower,
        "difference_upper": upper,
    }
    known = {name: number for name, number in numbers.items() if not math.isnan(number)}
    return {"verdict": found, "reason": reason, "score": name, "events": evidence.events} | known


def doubts(scores: Mapping[str, Score], evidence: Evidence, level: float) -> Iterator[Notice]:
    if evidence.events == 0:
        yield Notice(
            code="no_events_to_score",
            message="No event followed any forecast. Nothing can be ranked, and the scores only "
            "favour whichever forecast is lower.",
        )
    elif evidence.less_than(_AMPLE_EVENTS, _AMPLE_UNITS):
        yield Notice(
            code="few_events",
            message=f"The scores rest on {evidence}. Their intervals are wide and only rough, "
            "and a small gap to the baseline means nothing.",
        )
    if (coverage := scores.get("coverage")) and coverage.upper < level:
        yield Notice(
            code="band_too_narrow",
            message=f"The {100 * level:g}% band held {coverage.value:.0%} of the outcomes.",
        )


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
