"""The covariance of very many estimates, in a size that grows only as their number does.

It is FF′ plus a block for each owner, such as the JPM of `volatility[JPM]`. F has a column for each
estimate that all owners share, and then the leading principal components of the correlations that
remain. A block holds what F leaves of its owner's covariance. So an owner's estimates and the
shared ones keep their covariance exactly, and only that between two owners is approximate.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.linalg import block_diag, eigh

from workers.engines.common.arrays import Matrix
from workers.engines.common.estimation.estimates import Estimates

MAX_WHOLE = 300
# The most columns of either kind. A group with no more estimates than this is one block.
_FACTORS = 20
_EXPLAINED = 1e-12


def abridged(groups: Sequence[Estimates]) -> dict[str, Any]:
    """A `Covariance` of `blocks` and `factors`. Different groups count as independent."""
    names: list[str] = []
    blocks, factors = [], []
    for group in sorted(groups, key=lambda group: len(group.names) <= _FACTORS):
        known = np.flatnonzero(np.isfinite(group.std_errors) & (group.std_errors > 0)).tolist()
        owners = _by_owner(group.names, known) if len(group.names) > _FACTORS else [known]
        if not (order := [place for own in owners for place in own]):
            continue
        names += (own_names := [group.names[place] for place in order])
        rest = np.nan_to_num(group.covariance[np.ix_(order, order)])
        if len(group.names) > _FACTORS:
            factors.append(loadings := _loadings(rest, own_names))
            rest -= loadings @ loadings.T
            np.fill_diagonal(rest, rest.diagonal().clip(min=0))
        ends = np.cumsum([len(own) for own in owners])
        blocks += [rest[a:b, a:b].tolist() for a, b in zip([0, *ends], ends, strict=False)]
    return {
        "names": names,
        "blocks": blocks,
        "factors": block_diag(*factors).tolist() if factors else [],
    }


def _by_owner(names: Sequence[str], places: list[int]) -> list[list[int]]:
    owners: dict[str, list[int]] = {}
    for place in places:
        field, bracket, owner = names[place].partition("[")
        owners.setdefault(bracket + owner or field, []).append(place)
    return list(owners.values())


def _loadings(covariance: Matrix, names: Sequence[str]) -> Matrix:
    errors, size = np.sqrt(covariance.diagonal()), len(names)
    rest, columns = covariance / errors / errors[:, None], []
    for place in [k for k, name in enumerate(names) if "[" not in name][:_FACTORS]:
        if rest[place, place] > _EXPLAINED:
            columns.append(column := rest[place] / np.sqrt(rest[place, place]))
            rest -= np.outer(column, column)
    variances, directions = eigh(rest, subset_by_index=(max(size - _FACTORS, 0), size - 1))
    components = directions * np.sqrt(variances.clip(min=0))
    return errors[:, None] * np.column_stack([*columns, components])
