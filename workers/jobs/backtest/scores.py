"""The rows of table `scores`, from the forecasts that have an outcome."""

from dataclasses import astuple, replace

import numpy as np

from workers.engines.common.scoring.defaults import (
    auc,
    jeffreys_interval,
    log_chances,
    squared_errors,
)
from workers.engines.common.scoring.laws import interval_score
from workers.engines.common.scoring.resampling import Score, Statistic, compare, mean
from workers.jobs.backtest.records import Records


def baseline_chances(records: Records) -> np.ndarray:
    """The baseline's probabilities; or else the default rate of them all, the best constant."""
    if "baseline" in records.columns:
        return records["baseline"]
    return np.full(len(records), records["observed"].sum() / records.obligors.sum())


def baseline_risks(records: Records) -> np.ndarray:
    return records["ranking"] if "ranking" in records.columns else baseline_chances(records)


def probability_scores(
    records: Records, resample_names: bool, random: np.random.Generator
) -> dict[str, Score]:
    units, block = (records.names, 1) if resample_names else (records.origins[1], records.overlap)
    obligors, defaults = records.obligors, records["observed"]
    pairs = {}
    if 0 < defaults.sum() < obligors.sum():
        risks = records["forecast"], baseline_risks(records)
        model, baseline = (auc(risk, obligors, defaults, units) for risk in risks)
        pairs["auc"] = model, baseline
    for name, sums in (("brier", squared_errors), ("log_score", log_chances)):
        chances = records["forecast"], baseline_chances(records)
        model, baseline = (mean(sums(p, obligors, defaults), obligors, units) for p in chances)
        pairs[name] = model, baseline
    scores = compare(pairs, units.max() + 1, block, random)
    if area := scores.get("auc"):
        # 2 AUC − 1, in which the 1 falls out of the difference.
        ratio = 2 * np.array(astuple(area)) - np.repeat([1, 1, 0], 3)
        scores = {"auc": area, "accuracy_ratio": Score(*ratio.tolist())} | scores
    return scores


def law_scores(
    records: Records, level: float, logarithmic: bool, random: np.random.Generator
) -> dict[str, Score]:
    units, ones = records.origins[1], np.ones(len(records))
    scale = np.log if logarithmic else np.asarray
    observed = scale(records["observed"])

    def statistics(side: str) -> dict[str, Statistic]:
        centre, lower, upper = (scale(records[side + end]) for end in ("", "_lower", "_upper"))
        squares = mean((centre - observed) ** 2, ones, units)
        found = {
            "rmse": lambda weights: np.sqrt(squares(weights)),
            "coverage": mean((lower <= observed) & (observed <= upper), ones, units),
            "interval_score": mean(interval_score(lower, upper, observed, level), ones, units),
        }
        if (logs := records.columns.get(f"{side}_log_score")) is not None:
            return {"log_score": mean(logs, ones, units)} | found
        return found

    with np.errstate(all="ignore"):
        model, baseline = statistics("forecast"), statistics("baseline")
    pairs = {name: (model[name], baseline[name]) for name in model}
    scores = compare(pairs, units.max() + 1, records.overlap, random)
    periods = (units.max() + 1) / records.overlap
    return scores | {"coverage": _never_certain(scores["coverage"], periods)}


def _never_certain(coverage: Score, periods: float) -> Score:
    """Where all periods gave one coverage, so do all samples, and Jeffreys's interval stands in."""
    for centre, prefix in ((coverage.value, ""), (coverage.baseline, "baseline_")):
        ends = f"{prefix}lower", f"{prefix}upper"
        if getattr(coverage, ends[0]) == getattr(coverage, ends[1]):
            interval = jeffreys_interval(np.array(periods), np.array(centre * periods))
            coverage = replace(coverage, **dict(zip(ends, map(float, interval), strict=True)))
    return coverage
