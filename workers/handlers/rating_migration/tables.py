"""The tables of `rating-migration` on the ratings and their cycle."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import gammaincinv

from service.models.rating_migration.inputs import RatingMigrationInputs
from service.schemas.notices import Notice
from service.tables.core.table import listing
from workers.engines.common.arrays import Floats, Vector
from workers.engines.common.control import Progress
from workers.engines.common.markov import reachable, stationary_law
from workers.engines.counting_process.record import Record
from workers.engines.rating_migration.migration import Migration, transitions
from workers.handlers.common.outcome import Columns, with_blanks
from workers.handlers.counting_process.hidden import Hidden


def by_belief(name: str, values: Floats, migration: Migration, belief: Vector) -> Columns:
    """Columns of values [regime, row]: given today's belief, through the cycle, and per regime."""
    return {
        name: belief @ values,
        f"{name}_through_the_cycle": stationary_law(migration.switching) @ values,
        **{f"{name}_regime_{regime}": row for regime, row in enumerate(values, start=1)},
    }


def horizon_tables(
    ratings: list[str],
    migration: Migration,
    belief: Vector,
    horizons: Sequence[float],
    progress: Progress,
) -> dict[str, Columns]:
    """Tables `transition_matrix` and `term_structure`."""
    size, count = len(ratings), len(belief)
    matrices = np.empty((count, len(horizons), size, size))
    for index, horizon in enumerate(horizons):
        progress(index / len(horizons))
        matrices[:, index] = migration.matrices(horizon)
    defaults = matrices[:, :, :-1, -1].reshape(count, -1)
    survivals = matrices[:, :, :-1, :-1].sum(axis=3).reshape(count, -1)
    return {
        "transition_matrix": {
            "horizon": np.repeat(horizons, size * size),
            "from": [rating for rating in ratings for _ in ratings] * len(horizons),
            "to": ratings * size * len(horizons),
            **by_belief("probability", matrices.reshape(count, -1), migration, belief),
        },
        "term_structure": {
            "horizon": np.repeat(horizons, size - 1),
            "rating": ratings[:-1] * len(horizons),
            **by_belief("default_probability", defaults, migration, belief),
            "survival_probability": belief @ survivals,
        },
    }


def history_tables(
    ratings: list[str], hidden: Hidden, inputs: RatingMigrationInputs, record: Record
) -> dict[str, Columns]:
    """Tables `path`, `transitions` and `symbols`."""
    down = inputs.targets > inputs.sources
    sources, targets = transitions(len(ratings))
    counts = record.events
    years = np.where(record.exposure_years > 0, record.exposure_years, np.nan)
    return {
        "path": {
            **inputs.time_column,
            **hidden.path_columns(),
            "portfolio_size": inputs.issuers[1:].sum(axis=1).astype(np.int64),
            "downgrades": np.bincount(inputs.moments[down], minlength=len(inputs.steps)),
            "upgrades": np.bincount(inputs.moments[~down], minlength=len(inputs.steps)),
        },
        "transitions": {
            "from": [ratings[place] for place in sources],
            "to": [ratings[place] for place in targets],
            "count": counts.astype(np.int64),
            "issuer_years": record.exposure_years,
            # Garwood's exact interval of a Poisson mean, which is finite at a count of 0.
            "rate": with_blanks(counts / years),
            "rate_lower": with_blanks(np.where(counts > 0, gammaincinv(counts, 0.025), 0) / years),
            "rate_upper": with_blanks(gammaincinv(counts + 1, 0.975) / years),
        },
        "symbols": inputs.symbols,
    }


def gaps(ratings: list[str], migration: Migration, record: Record) -> Iterator[Notice]:
    """Tells where a calibration gives 0 because the data is silent."""
    live = np.array(ratings[:-1], object)
    if unseen := np.count_nonzero(record.events == 0):
        yield Notice(
            code="unobserved_transitions",
            message=f"Of the {len(record.events)} direct transitions, {unseen} were never "
            "observed. Their rate is 0, and is not among the estimates; table transitions has the "
            "upper limit that the data allows each.",
        )
    if (empty := record.steps @ record.exposure == 0).any():
        yield Notice(
            code="empty_ratings",
            message=f"No issuer held {listing(live[empty])}, so the data says nothing of how they "
            "are left. The results treat them as never left, with a default probability of 0.",
        )
    if (safe := ~reachable(migration.generators.sum(axis=0))[:-1, -1] & ~empty).any():
        yield Notice(
            code="default_unreachable",
            message=f"No chain of observed transitions leads from {listing(live[safe])} to "
            "default. Their default probability is 0 for want of data, and not of risk.",
        )
