"""`counting-process`: events whose rates follow hidden regimes, or are drawn from a gamma law."""

from service.schemas.models.counting_process.requests import (
    CountingProcessCalibrate,
    CountingProcessEvaluate,
)
from service.tables.inputs.counting_process import CountingProcessInputs
from workers.handlers.common import Context, Outcome
from workers.handlers.counting_process import gamma, markov
from workers.handlers.counting_process.simulation import simulate, true_values

__all__ = ["calibrate", "evaluate", "simulate", "true_values"]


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
