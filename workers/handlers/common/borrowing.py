"""Draws the borrowing that a simulation asks for."""

import numpy as np

from service.models.shared.firms import DebtIssues
from service.tables.selection.timeline import YEARS_SLACK
from workers.engines.common.arrays import Vector


def draw_borrowing(issues: DebtIssues, times: Vector, random: np.random.Generator) -> Vector:
    """The change in one firm's log debt at the end of each step between the `times`."""
    counts = np.diff(np.floor((times + YEARS_SLACK) * issues.per_year))
    return random.normal(issues.mean * counts, issues.std * np.sqrt(counts))
