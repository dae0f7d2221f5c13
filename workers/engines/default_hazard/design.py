"""The columns that the coefficients multiply, and the checks that each can be estimated."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workers.engines.common.arrays import Floats, Matrix
from workers.engines.common.control import EngineError
from workers.engines.default_hazard.likelihood import Panel

_COLLINEAR = 1e-10


@dataclass(frozen=True)
class Term:
    """A covariate. With knots it has a slope between each two, and is flat outside them."""

    header: str
    knots: Sequence[float] = ()

    @property
    def names(self) -> list[str]:
        slopes = [f"slope[{self.header},{j}]" for j in range(1, len(self.knots))]
        return slopes or [f"coefficient[{self.header}]"]

    def columns(self, values: Floats) -> Floats:
        """[..., coefficient]"""
        if not self.knots:
            return values[..., None]
        return np.clip(values[..., None] - self.knots[:-1], 0, np.diff(self.knots))


def design_of(terms: Sequence[Term], covariates: Floats) -> Floats:
    """[..., coefficient] from [..., covariate]."""
    parts = [term.columns(covariates[..., k]) for k, term in enumerate(terms)]
    return np.concatenate([covariates[..., :0], *parts], axis=-1)


def check_design(panel: Panel, names: Sequence[str]) -> None:
    """Refuses a column that the intercepts and the other columns already explain."""
    if not names:
        return
    rows = panel.by_segment(np.ones(len(panel.segments)))
    means: Matrix = np.column_stack([panel.by_segment(column) / rows for column in panel.design.T])
    within = panel.design - means[panel.segments]
    squares = within.T @ within
    sizes = np.einsum("ij,ij->j", panel.design, panel.design)
    if (flat := squares.diagonal() <= _COLLINEAR**2 * sizes).any():
        raise EngineError(
            "constant_covariate",
            f"{', '.join(np.array(names)[flat])} cannot be estimated: the covariate is constant "
            "within each segment, or between those two knots, so the intercepts already hold it. "
            "Leave it out, or move the knots into the data's range.",
        )
    roots = np.sqrt(squares.diagonal())
    spreads, directions = np.linalg.eigh(squares / roots / roots[:, None])
    if (tied := (directions[:, spreads < _COLLINEAR] ** 2).sum(axis=1) > 1e-6).any():
        raise EngineError(
            "collinear_covariates",
            f"The covariates of {', '.join(np.array(names)[tied])} are collinear: one follows "
            "from the others and the segment, so no fit can tell them apart. Leave one out.",
        )
