"""The operations of `default-hazard`."""

from workers.handlers.default_hazard.backtesting import forecast
from workers.handlers.default_hazard.calibration import calibrate
from workers.handlers.default_hazard.evaluation import evaluate
from workers.handlers.default_hazard.simulation import simulate, true_values

__all__ = ["calibrate", "evaluate", "forecast", "simulate", "true_values"]
