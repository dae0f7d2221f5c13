"""The operations of `rating-migration`."""

from workers.handlers.rating_migration.calibration import calibrate
from workers.handlers.rating_migration.evaluation import evaluate
from workers.handlers.rating_migration.forecast import forecast
from workers.handlers.rating_migration.simulation import simulate, true_values

__all__ = ["calibrate", "evaluate", "forecast", "simulate", "true_values"]
