"""Scores of forecasts against outcomes, and their intervals. No model is known here."""
