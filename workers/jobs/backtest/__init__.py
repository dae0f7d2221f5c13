"""Runs a backtest: each group and origin gives a forecast, and all are scored on what followed."""

from workers.jobs.backtest.forecasting import backtest_rows
from workers.jobs.backtest.gathering import backtest_outcome

__all__ = ["backtest_outcome", "backtest_rows"]
