"""What the model makes of the past: the factor's path, and fitted beside observed rates."""

import numpy as np

from service.models.default_hazard.inputs import DefaultHazardInputs
from workers.engines.common.estimation.estimates import NORMAL_95
from workers.engines.common.factor.filtering import Posterior
from workers.engines.default_hazard.likelihood import Point, expected_defaults
from workers.handlers.common.dispersion import overdispersion
from workers.handlers.common.outcome import Columns, Context, Part
from workers.handlers.default_hazard.parameters import Hazard
from workers.handlers.default_hazard.today import Today


def history_part(
    model: Hazard, inputs: DefaultHazardInputs, point: Point, today: Today, context: Context
) -> Part:
    """`point` holds the factor's law, and the rows of the segments that have an intercept."""
    panel, posterior = point.panel, point.posterior
    figures = {
        "periods": len(np.unique(inputs.row_periods)),
        "obligor_periods": int(inputs.history.obligors.sum()),
        "defaults": int(inputs.defaults.sum()),
        "factor": posterior.belief(int(inputs.row_periods[-1])).mean if posterior else None,
    }
    warnings = []
    if posterior is None:
        rates = model.link.cdf(panel.index(point.values))
        means = panel.obligors * rates
        observed, expected, variances = map(
            panel.by_period, (panel.defaults, means, means * (1 - rates))
        )
        advice = "Fit a hidden factor, with dynamics independent or autoregressive."
        warnings = overdispersion(observed, expected, "defaults", advice, variances)
    tables = _tables(model, inputs, point, today) if context.wants("path", "rates") else {}
    return Part(figures, tables, warnings)


def _tables(
    model: Hazard, inputs: DefaultHazardInputs, point: Point, today: Today
) -> dict[str, Columns]:
    history, codes = inputs.history, inputs.history.segments.codes
    changes = (np.diff(inputs.row_periods, prepend=-1) != 0) | (np.diff(codes, prepend=-1) != 0)
    firsts = np.flatnonzero(changes)
    periods, places = inputs.row_periods[firsts], model.places(history.segments)
    exposed = model.exposed(places[firsts])[:, None]
    own = model.index(places, history.covariates, ~today.shared)
    whole = model.index(places, history.covariates, np.ones_like(today.shared))
    usual = today.through_the_cycle(model)
    rows = model.link, np.append(firsts, len(codes)), history.obligors
    nodes, masses = point.law
    counts = {
        "obligors": np.add.reduceat(history.obligors, firsts),
        "defaults": np.add.reduceat(inputs.defaults, firsts),
        "fitted": expected_defaults(
            *rows, whole, exposed * model.loading * nodes[periods], masses[periods]
        ),
        "through_the_cycle": np.add.reduceat(
            history.obligors
            * usual.curves(own, model.exposed(places), np.array([usual.period]))[:, 0],
            firsts,
        ),
    }
    used, index = np.unique(periods, return_inverse=True)
    moments = inputs.periods.moments[inputs.periods.used.searchsorted(used)]
    totals = {name: np.bincount(index, values) for name, values in counts.items()}
    segments = np.array(history.segments.labels, object)[codes[firsts]]
    return {
        "path": {inputs.time_role: moments, **_rates(totals), **_factor(point.posterior, used)},
        "rates": {inputs.time_role: moments[index], "segment": segments, **_rates(counts)},
    }


def _rates(counts: dict[str, np.ndarray]) -> Columns:
    obligors = counts["obligors"]
    return {
        "obligors": obligors.astype(np.int64),
        "defaults": counts["defaults"].astype(np.int64),
        "observed_rate": counts["defaults"] / obligors,
        "fitted_rate": counts["fitted"] / obligors,
        "through_the_cycle_rate": counts["through_the_cycle"] / obligors,
    }


def _factor(posterior: Posterior | None, periods: np.ndarray) -> Columns:
    if posterior is None:
        return {}
    filtered, filtered_std = (x[periods] for x in posterior.moments(posterior.filtered))
    smoothed, smoothed_std = (x[periods] for x in posterior.moments(posterior.smoothed))
    return {
        "filtered_factor": filtered,
        "filtered_factor_std": filtered_std,
        "smoothed_factor": smoothed,
        "smoothed_factor_std": smoothed_std,
        "smoothed_factor_lower": smoothed - NORMAL_95 * smoothed_std,
        "smoothed_factor_upper": smoothed + NORMAL_95 * smoothed_std,
    }
