"""The summary and its warnings, which a calibration and an evaluation share."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from service.models.structural.inputs import StructuralInputs
from service.models.structural.inputs.maturity import Request
from service.models.structural.summaries import StructuralSummary
from service.schemas.notices import Notice
from workers.engines.common.estimation.jumps import find_jumps
from workers.engines.structural.assessment import Assessment
from workers.engines.structural.figures import FIGURES
from workers.handlers.common.assets import cover_notices, drift_notices, jump_notices
from workers.handlers.common.dates import last_date
from workers.handlers.common.outcome import Context, Part
from workers.handlers.common.probabilities import falling_notices, remote_notices
from workers.handlers.structural.notices import model_notices, thin_equity_notices
from workers.handlers.structural.tables import BANDS, tables_of

_NOT_IN_SUMMARY = frozenset(FIGURES) - StructuralSummary.model_fields.keys()
_NOT_WITHOUT_INTERVALS = _NOT_IN_SUMMARY | BANDS
DEFAULT = FIGURES.index("default_probability")


class LastRow(NamedTuple):
    """What the engine says of a firm today."""

    # The FIGURES at the debt's maturity, and the default probability at the `horizon_ends`.
    values: Sequence[float]
    probabilities: Sequence[float]
    has_intervals: bool
    debt: float
    rate: float
    maturity: float
    # What `find_jumps` gives.
    jumps: Sequence[float]


def horizon_ends(request: Request) -> tuple[float, float]:
    return min(request.horizons), max(request.horizons)


def summarise(
    request: Request, inputs: StructuralInputs | None, last: LastRow
) -> tuple[dict[str, Any], list[Notice]]:
    """The summary, but for what only noise adds to it, and the warnings about it."""
    own, (shortest, longest) = last.values, last.probabilities
    figures: dict[str, Any] = dict(zip(FIGURES, own, strict=True))
    for name in _NOT_IN_SUMMARY if last.has_intervals else _NOT_WITHOUT_INTERVALS:
        del figures[name]
    figures.update(equity_std=None, debt=last.debt, rate=last.rate, maturity=last.maturity)
    driftless = figures["driftless_default_probability"]
    warnings = [*drift_notices(own[DEFAULT], driftless), *remote_notices(driftless)]
    if longest < shortest:
        warnings += falling_notices(horizon_ends(request), last.probabilities)
    warnings += thin_equity_notices(figures["equity_value"] / last.debt)
    if inputs:
        (moments,) = inputs.time_column.values()
        figures["as_of"] = last_date(inputs.time_column)
        owed = last.debt * math.exp(-last.rate * last.maturity)
        warnings += jump_notices(moments, last.jumps)
        warnings += cover_notices(figures["asset_value"] / owed, request.financing)
    return figures, warnings


def findings(
    request: Request, inputs: StructuralInputs | None, assessment: Assessment, context: Context
) -> Part:
    """The summary, the warnings and the tables, for any process and any belief."""
    firm, state = assessment.firm, assessment.state
    debt, rate, maturity = firm.debt.item(-1), firm.rate.item(-1), firm.maturity.item(-1)
    maturities = np.array([maturity, *horizon_ends(request)])
    rows = np.full(len(maturities), len(firm.times) - 1)
    values, jumps = assessment.figures(rows, maturities), find_jumps(state.residuals)
    own, ends = values[:, 0].tolist(), values[DEFAULT, 1:].tolist()
    last = LastRow(own, ends, assessment.has_intervals, debt, rate, maturity, jumps)
    figures, warnings = summarise(request, inputs, last)
    if state.smoothed is not None:
        figures["equity_std"] = own[FIGURES.index("equity_std")]
    figures["log_likelihood_error"] = state.likelihood_error
    found = Part(figures, warnings=[*model_notices(firm, assessment.process, state), *warnings])
    return found | tables_of(assessment, request.horizons, inputs, figures, context)
