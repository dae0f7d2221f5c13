"""The operations of `cds-index`."""

from workers.handlers.cds_index.calibration import calibrate
from workers.handlers.cds_index.evaluation import evaluate
from workers.handlers.cds_index.forecasting import forecast
from workers.handlers.cds_index.simulation import simulate, true_values

__all__ = ["calibrate", "evaluate", "forecast", "simulate", "true_values"]
