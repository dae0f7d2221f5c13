"""The operations of `structural`."""

from workers.handlers.structural.calibration import calibrate
from workers.handlers.structural.evaluation import evaluate
from workers.handlers.structural.forecasting import forecast
from workers.handlers.structural.simulation import simulate, true_values

__all__ = ["calibrate", "evaluate", "forecast", "simulate", "true_values"]
