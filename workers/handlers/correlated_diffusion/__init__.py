"""The operations of `correlated-diffusion`."""

from workers.handlers.correlated_diffusion.calibration import calibrate
from workers.handlers.correlated_diffusion.evaluation import evaluate
from workers.handlers.correlated_diffusion.forecasting import forecast
from workers.handlers.correlated_diffusion.simulation import simulate, true_values

__all__ = ["calibrate", "evaluate", "forecast", "simulate", "true_values"]
