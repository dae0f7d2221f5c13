"""`counting-process`: events whose rates follow hidden regimes, or are drawn from a gamma law."""

from service.models.counting_process.inputs import CountingProcessInputs
from service.models.counting_process.requests import (
    CountingProcessCalibrate,
    CountingProcessEvaluate,
)
from workers.handlers.common.outcome import Context, Outcome
from workers.handlers.counting_process import gamma, markov
from workers.handlers.counting_process.backtest import forecast
from workers.handlers.counting_process.simulation import simulate, true_values

__all__ = ["calibrate", "evaluate", "forecast", "simulate", "true_values"]


def calibrate(
    request: CountingProcessCalibrate, inputs: CountingProcessInputs, context: Context
) -> Outcome:
    if request.latent == "gamma":
        return gamma.calibrate(request, inputs, context)
    return markov.calibrate(request, inputs, context)


def evaluate(
    request: CountingProcessEvaluate, inputs: CountingProcessInputs | None, context: Context
) -> Outcome:
    if request.parameters.latent == "gamma":
        return gamma.evaluate(request, inputs, context)
    return markov.evaluate(request, inputs, context)
