"""`cds-index.simulate`, and the truth that a study measures its calibrations against."""

import numpy as np

from service.models.cds_index.requests import CdsIndexCalibrate, CdsIndexSimulate
from service.models.cds_index.summaries import CdsIndexSimulationSummary
from service.schemas.notices import Notice
from service.tables.meaning.units import LARGEST_DECIMAL, PER_DECIMAL, unit_in_header
from workers.engines.cds_index.simulation import simulate_history
from workers.engines.cds_index.space import Space
from workers.engines.common.arrays import Matrix
from workers.handlers.cds_index.parameters import (
    deviations_of,
    economy_of,
    index_of,
    pricing_error_name,
)
from workers.handlers.common.outcome import Columns, Context, Outcome, with_blanks
from workers.handlers.common.regimes import probability_columns, starting_law
from workers.handlers.common.shocks import shock_law


def simulate(request: CdsIndexSimulate, context: Context) -> Outcome:
    economy, random = economy_of(request.parameters), context.random()
    initial = starting_law(economy.switching, request.parameters.initial)
    path = simulate_history(
        economy,
        index_of(request),
        initial,
        request.steps,
        1 / request.periods_per_year,
        random,
        shock_law(request),
        request.asset_correlation,
    )
    quotes, deviations = path.spreads, deviations_of(request.parameters, request)
    if deviations is not None:
        quotes = quotes + deviations * random.standard_normal(quotes.shape)
    warnings = []
    if negative := np.count_nonzero(quotes <= 0):
        message = f"{negative:,} of the simulated quotes fell to 0 or below, and were left blank."
        warnings.append(Notice(code="negative_quotes", message=message))
    return Outcome(
        parameters=request.parameters,
        summary=CdsIndexSimulationSummary(
            defaults=int(path.defaults[-1]),
            switches=path.switches,
            credit_spread=float(path.spreads[-1, request.anchor]),
        ),
        tables={
            "data": {
                "time": path.times,
                **_quote_columns(request, np.where(quotes <= 0, np.nan, quotes)),
                "defaults": path.defaults,
            },
            "latent": {
                "time": path.times,
                "regime": path.regimes + 1,
                "signal": path.signal,
                **probability_columns(path.beliefs),
                "credit_spread": path.spreads[:, request.anchor],
            },
        },
        warnings=warnings,
        settings={"initial": initial.tolist()},
    )


def true_values(simulation: CdsIndexSimulate, calibration: CdsIndexCalibrate) -> dict[str, float]:
    economy = economy_of(simulation.parameters)
    if economy.regimes != calibration.regimes:
        return {}
    space = Space(calibration.regimes, calibration.applied_bounds())
    values = [*economy.switching[space.moves], *economy.intensities, economy.signal]
    truth = {p.name: float(value) for p, value in zip(space.parameters, values, strict=True)}
    errors = simulation.parameters.pricing_errors or {}
    return truth | {
        pricing_error_name(column): errors[column]
        for column in calibration.noisy_columns
        if column in errors
    }


def _quote_columns(request: CdsIndexSimulate, quotes: Matrix) -> Columns:
    """Decimals, under headers that a calibration reads back as they were meant."""
    headers = list(request.curve)
    if request.maturities is None and np.median(quotes) >= LARGEST_DECIMAL["spread"]:
        headers = ["spread_decimal"]
    return {
        header: with_blanks(column * PER_DECIMAL[unit_in_header(header) or "decimal"])
        for header, column in zip(headers, quotes.T, strict=True)
    }
