"""The tables and figures of `rating-migration` on what was observed."""

from typing import Any

import numpy as np
from scipy.special import gammaincinv

from service.models.rating_migration.inputs.prepared import Actions, RatingMigrationInputs
from workers.engines.rating_migration.migration import transitions
from workers.handlers.common.outcome import Columns, with_blanks
from workers.handlers.rating_migration.state import State, years_to_bounds


def observed_figures(inputs: RatingMigrationInputs) -> dict[str, Any]:
    return {
        "portfolio_size": inputs.histories,
        "issuers_today": int(inputs.rated.counts.sum()),
        "issuer_years": inputs.seen.issuer_years.sum() + inputs.unfollowed_years,
        "transitions": int(inputs.seen.moves.sum()),
        "defaults": int(inputs.seen.moves[:, -1].sum()),
        "withdrawals": int(inputs.withdrawals.sum()),
    }


def history_tables(state: State, inputs: RatingMigrationInputs) -> dict[str, Columns]:
    """Tables `path`, `transitions` and `symbols`."""
    ratings = state.parameters.ratings
    sources, targets = transitions(len(ratings))
    counts, held = inputs.seen.moves[sources, targets], inputs.seen.issuer_years[sources]
    years = np.where(held > 0, held, np.nan)
    tables: dict[str, Columns] = {
        "transitions": {
            "from": [ratings[place] for place in sources],
            "to": [ratings[place] for place in targets],
            "count": counts,
            "issuer_years": held,
            # Garwood's exact interval of a Poisson mean, which is finite at a count of 0.
            "rate": with_blanks(counts / years),
            "rate_lower": with_blanks(np.where(counts > 0, gammaincinv(counts, 0.025), 0) / years),
            "rate_upper": with_blanks(gammaincinv(counts + 1, 0.975) / years),
        },
        "symbols": inputs.symbols,
    }
    return (
        {"path": _path(state, inputs)} | tables if state.path and inputs.end is not None else tables
    )


def _path(state: State, inputs: RatingMigrationInputs) -> Columns:
    """A row for each date of the actions, or else for each period."""
    seen, periods = inputs.seen, inputs.periods
    ups: np.ndarray
    downs: np.ndarray
    if periods is None:
        assert isinstance(seen, Actions)
        times, issuers, down = seen.times, seen.issuers[1:].sum(axis=1), seen.targets > seen.sources
        ups, downs = (
            np.bincount(seen.moments[kind], minlength=len(times)) for kind in (~down, down)
        )
    else:
        assert state.tally is not None and inputs.end is not None
        times = np.minimum(periods.bounds[1:], inputs.end)
        ups, downs = state.tally.observed[:, 0], state.tally.observed[:, 1:].sum(axis=1)
        if isinstance(seen, Actions):
            ends = years_to_bounds(periods, seen.times[0])[1:] + 1e-7
            issuers = seen.issuers[np.cumsum(seen.steps).searchsorted(ends)].sum(axis=1)
        else:
            issuers = np.bincount(seen.periods, seen.counts.sum(axis=(1, 2)), len(periods))
    counts = {"portfolio_size": issuers, "downgrades": downs, "upgrades": ups}
    return {
        inputs.clock: times,
        **state.path,
        **{name: column.astype(np.int64) for name, column in counts.items()},
    }
