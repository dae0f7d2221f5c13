"""Which of a panel's names can have, or do have, parameters of their own."""

from itertools import compress

import numpy as np

from service.models.correlated_diffusion.parameters import STRUCTURES, Structure
from service.models.correlated_diffusion.requests import (
    CorrelatedDiffusionCalibrate,
    CorrelatedDiffusionEvaluate,
)
from service.schemas.problems import ProblemError
from service.tables.core.table import listing
from service.tables.selection.sample import Sample

_MIN_CHANGES = 10
# The information matrix has a cell for every two estimates.
_MAX_NAMES = 1_000


def names_to_fit(
    sample: Sample,
    request: CorrelatedDiffusionCalibrate,
    names: tuple[str, ...],
    values: np.ndarray,
) -> tuple[np.ndarray, tuple[Structure, ...]]:
    """Which names take part, and the structures to fit. `auto` fits all four to the same names."""
    everyone = np.ones(len(names), dtype=bool)
    if request.structure == "common" or len(names) < 2:
        return everyone, ("common",)
    changes = values[request.lag :] - values[: -request.lag]
    kept = (np.isfinite(changes).sum(axis=0) >= _MIN_CHANGES) & (np.abs(changes) > 0).any(axis=0)
    need = f"at least {_MIN_CHANGES} changes, not all 0"
    if not 2 <= (count := int(kept.sum())) <= _MAX_NAMES:
        message = (
            f"Own parameters take from 2 to {_MAX_NAMES:,} names, each with {need}, and the data "
            f"has {count:,}."
        )
        if request.structure != "auto":
            code = "too_few_names" if count < 2 else "too_large"
            raise ProblemError(code, f"{message} Set structure to common.")
        sample.warn("only_common_structure", f"{message} So only the common structure was fitted.")
        return everyone, ("common",)
    if count < len(names):
        sample.warn(
            "names_left_out",
            f"Left out, because a name's own parameters take {need}: "
            f"{listing(compress(names, ~kept))}.",
        )
    return kept, STRUCTURES if request.structure == "auto" else (request.structure,)


def names_with_parameters(
    sample: Sample, request: CorrelatedDiffusionEvaluate, names: tuple[str, ...]
) -> np.ndarray:
    """Which names the parameters describe: all of them, if they are common."""
    own = request.parameters.names
    kept = np.isin(names, own) if own else np.ones(len(names), dtype=bool)
    if not kept.any():
        raise ProblemError(
            "unknown_name",
            f"The parameters are those of {listing(own)}, but the data holds {listing(names)}. "
            "Only parameters of the common structure carry over to other names.",
        )
    if not kept.all():
        unknown = listing(compress(names, ~kept))
        sample.warn("names_left_out", f"Left out, because they have no parameters: {unknown}.")
    return kept
