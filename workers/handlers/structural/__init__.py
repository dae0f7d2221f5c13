"""The operations of `structural`."""

from workers.handlers.structural.calibration import calibrate
from workers.handlers.structural.evaluation import evaluate
from workers.handlers.structural.forecasting import forecast
from workers.handlers.structural.simulation import simulate, true_values
from workers.handlers.structural.together import goes_together, together

__all__ = [
    "calibrate",
    "evaluate",
    "forecast",
    "goes_together",
    "simulate",
    "together",
    "true_values",
]
