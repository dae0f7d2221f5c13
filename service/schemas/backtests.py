"""Backtests: forecasts from each window's end, scored on what followed. Every model has one."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from service.schemas.campaigns import DividedRequest, Window, require_one_seed
from service.schemas.common import Years
from service.schemas.data import Data
from service.schemas.requests import CalibrateRequest
from service.schemas.results import Summary, figure


class BacktestRequest(DividedRequest):
    """Fits on what was known at each window's end, forecasts, and scores the forecasts."""

    calibrate: CalibrateRequest
    window: Window
    """Each window's end is an origin."""
    horizon: Years = 1.0
    """How many years ahead each forecast looks."""
    level: Annotated[float, Field(ge=0.5, le=0.999)] = 0.95
    """The chance that a forecast's band claims. The intervals of the scores are always 95%."""
    outcomes: Data | None = None
    """`name` and `default_date`, for a model whose data has no defaults. Its `end` says up to when
    it is complete; by default, up to the data's last date."""

    @model_validator(mode="after")
    def _has_one_seed(self) -> Self:
        require_one_seed(self, self.calibrate)
        return self

    @property
    def each(self) -> CalibrateRequest:
        return self.calibrate


class BacktestSummary(Summary):
    """Whether the model beat its baseline. The scores are in table `scores`."""

    verdict: str | None = figure(
        "Verdict", "`better` or `worse` than the baseline, or `too_few_events` to tell.", "text"
    )
    reason: str | None = figure("Reason", "The verdict, and what it rests on.", "text")
    baseline: str | None = figure("Baseline", "What the model is compared with.", "text")
    score: str | None = figure("Deciding score", "The row of `scores` behind the verdict.", "text")
    value: float | None = figure("The model's score", "Out of sample.", lead=True)
    value_lower: float | None = figure("Lower end", "Of the score's 95% interval.")
    value_upper: float | None = figure("Upper end", "Of the score's 95% interval.")
    baseline_value: float | None = figure(
        "The baseline's score", "On the same outcomes.", lead=True
    )
    difference: float | None = figure(
        "Difference", "The model's score less the baseline's.", lead=True
    )
    difference_lower: float | None = figure("Lower end", "Of the difference's 95% interval.")
    difference_upper: float | None = figure("Upper end", "Of the difference's 95% interval.")
    events: int | None = figure(
        "Events",
        "Defaults or other events in the scored periods. Overlapping periods count one once.",
        "count",
        lead=True,
    )
    origins: int | None = figure("Origins", "Those with a forecast that was scored.", "count")
    forecasts: int | None = figure("Forecasts", "The rows of table `forecasts`.", "count")
    scored: int | None = figure("Scored", "The forecasts whose outcome is known.", "count")
    log_score_sum: float | None = figure(
        "Sum of the log score", "`log_score` is a mean, and this is its sum over all outcomes."
    )
    baseline_log_score_sum: float | None = figure("The baseline's sum", "On the same outcomes.")
    fits: int | None = figure("Fits", "One for each group and origin.", "count")
    failed: int | None = figure("Failed", "Fits that gave no forecast.", "count")
    as_of: str | None = figure("As of", "The last origin.", "text")
