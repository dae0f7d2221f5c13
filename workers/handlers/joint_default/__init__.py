"""The operations of `joint-default`."""

from workers.handlers.joint_default.calibration import calibrate
from workers.handlers.joint_default.evaluation import evaluate
from workers.handlers.joint_default.forecasting import forecast
from workers.handlers.joint_default.simulation import simulate, true_values

__all__ = ["calibrate", "evaluate", "forecast", "simulate", "true_values"]
