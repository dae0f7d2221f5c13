"""The two ways to read the market's belief from quotes: by the filter, or curve by curve."""

from dataclasses import replace

import numpy as np

from service.models.cds_index.inputs import CdsIndexInputs, Request
from service.schemas.notices import Notice
from workers.engines.cds_index.cross_section import extract
from workers.engines.cds_index.economy import Economy
from workers.engines.cds_index.filtering import mispricing, residuals, run_filter, smooth
from workers.engines.cds_index.quotes import Quotes
from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import EngineError, Progress
from workers.handlers.cds_index.history import BASIS_POINTS, History

# A quote outside the model's range is read as this far inside it, as a share of the range.
_MARGIN = 1e-6


def read_history(
    request: Request,
    inputs: CdsIndexInputs,
    quotes: Quotes,
    economy: Economy,
    deviations: Vector | None = None,
) -> tuple[History, EngineError | None]:
    """The filter's reading, and what stopped it if it is not whole."""
    filtered = run_filter(quotes, economy)
    history = History(
        request=request, inputs=inputs, quotes=quotes, economy=economy, beliefs=filtered.beliefs
    )
    if obstacle := _obstacle(inputs, quotes, economy, filtered.rows_repriced):
        return history, obstacle
    errors = mispricing(quotes, filtered, deviations)
    whole = replace(
        history,
        smoothed=smooth(filtered.beliefs, filtered.moves[0], quotes.steps.kinds),
        residuals=residuals(quotes, economy, filtered),
        deviations=errors.deviations,
        log_likelihood=filtered.log_likelihood + errors.log_likelihood,
    )
    return whole, None


def read_within_range(history: History, obstacle: EngineError) -> History:
    """The filter's reading if each quote outside the range is at its edge, or else the obstacle."""
    quotes, (floor, ceiling) = history.quotes, history.spread_range
    margin, spreads = _MARGIN * (ceiling - floor), quotes.spreads.copy()
    outside = (quotes.anchor_spreads <= floor) | (quotes.anchor_spreads >= ceiling)
    spreads[outside, quotes.index.anchor] = quotes.anchor_spreads[outside].clip(
        floor + margin, ceiling - margin
    )
    moved = replace(quotes, spreads=spreads, counted=quotes.counted & ~outside[1:] & ~outside[:-1])
    read, remaining = read_history(history.request, history.inputs, moved, history.economy)
    if remaining:
        raise obstacle
    return replace(read, quotes=quotes, log_likelihood=None)


def range_warnings(history: History) -> list[Notice]:
    """Tells how far off the figures are, if the last quote lies outside the model's range."""
    spread, (floor, ceiling) = history.quotes.anchor_spreads[-1], history.spread_range
    edge = min(max(spread, floor), ceiling)
    if abs(spread / edge - 1) < _MARGIN:
        return []
    message = (
        f"The last spread, {spread * BASIS_POINTS:.4g} bp {history.inputs.when(-1)}, is outside "
        f"the model's range of {floor * BASIS_POINTS:.4g} to {ceiling * BASIS_POINTS:.4g} bp. "
        f"The figures are those of {edge * BASIS_POINTS:.4g} bp, and the market prices "
        f"{spread / edge:.2f} times that risk. Calibrate on data that includes this date."
    )
    return [Notice(code="spread_outside_range", message=message)]


def read_curves(history: History, progress: Progress) -> tuple[History, Matrix, list[Notice]]:
    """The history with each date's belief from its curve, the linear system's, and warnings."""
    quotes, when = history.quotes, history.inputs.when
    implied = quotes.index.bootstrap(quotes.spreads)
    read = extract(history.economy.survival(quotes.index.maturities), implied, progress)
    unread = np.isnan(read.beliefs[:, 0])
    if unread[-1]:
        raise EngineError(
            "too_few_maturities",
            f"The last curve, {when(-1)}, has too few usable quotes to tell the "
            f"{history.economy.regimes} regimes apart. End the data earlier, or set extraction "
            'to "filter".',
        )
    findings = {
        "inverted_curve": (
            (np.isnan(implied) & ~np.isnan(quotes.spreads)).any(axis=1),
            "No positive hazard reprices a quote {}. Such quotes were taken as blank.",
        ),
        "too_few_maturities": (
            unread,
            "The quotes are too few to tell the regimes apart {}. Those rows are blank.",
        ),
        "probabilities_constrained": (
            (read.linear < -1e-9).any(axis=1),
            "The linear system gives a negative probability {}. There the filtered probabilities "
            "are the quadratic programme's, and do not reprice the curve.",
        ),
    }
    warnings = []
    for code, (rows, message) in findings.items():
        if rows.any():
            dates = f"on {rows.sum():,} of the dates, first {when(int(rows.argmax()))}"
            warnings.append(Notice(code=code, message=message.format(dates)))
    return replace(history, beliefs=read.beliefs, smoothed=None), read.linear, warnings


def _obstacle(
    inputs: CdsIndexInputs, quotes: Quotes, economy: Economy, rows_repriced: int
) -> EngineError | None:
    """Why the filter cannot read these quotes, if it cannot."""
    spreads = quotes.anchor_spreads * BASIS_POINTS
    by_regime = quotes.index.regime_spreads(economy)[:, quotes.index.anchor] * BASIS_POINTS
    if (np.diff(by_regime) < 0).any():
        return EngineError(
            "regimes_not_ordered",
            f"The regimes' spreads, {', '.join(f'{spread:.6g}' for spread in by_regime)} bp, do "
            "not increase, against assumption (4.2.2), so a quote does not tell what the signal "
            "was. Let switching move between neighbours only.",
        )
    if rows_repriced == len(spreads):
        return None
    floor, ceiling, spread = by_regime[0], by_regime[-1], spreads[rows_repriced]
    quoted = f"The spread of {spread:.6g} bp {inputs.when(rows_repriced)}"
    feasible = f"the range that these parameters can produce, {floor:.6g} to {ceiling:.6g} bp"
    if floor < spread < ceiling:
        return EngineError(
            "infeasible_spread",
            f"{quoted} lies within {feasible}, but no signal leads there from the belief before "
            "it. Check the signal, the rates of switching and the data's clock.",
        )
    return EngineError(
        "infeasible_spread",
        f"{quoted} lies outside {feasible}; the data runs from {spreads.min():.6g} to "
        f"{spreads.max():.6g} bp. Calibrate to this data, or check risk_premium and the units.",
    )
