"""Whether counts vary between periods more than a model allows.

Pearson's statistic Σ (N − mean)² / variance, over its degrees of freedom, is about 1 if they do
not. The means are first scaled to the total count, so that a wrong level is not taken for this.
"""

from scipy.special import chdtrc

from service.schemas.notices import Notice
from workers.engines.common.arrays import Vector

_REJECTED = 1e-3
# A smaller excess widens a band by under a quarter, however sure it is.
_MATERIAL = 1.5
# With a smaller mean, one event would decide the test.
_LEAST_VARIANCE = 1.0


def overdispersion(
    observed: Vector, expected: Vector, what: str, advice: str, variances: Vector | None = None
) -> list[Notice]:
    """For counts by period of `what`, such as "defaults". By default they are taken as Poisson."""
    freedom = len(observed) - 1
    if freedom < 2 or not (observed.sum() and expected.sum()):
        return []
    scale = observed.sum() / expected.sum()
    spread = (scale * (expected if variances is None else variances)).clip(min=_LEAST_VARIANCE)
    statistic = ((observed - scale * expected) ** 2 / spread).sum()
    if statistic < _MATERIAL * freedom or chdtrc(freedom, statistic) > _REJECTED:
        return []
    message = (
        f"Over {len(observed)} periods, the number of {what} has {statistic / freedom:,.1f} times "
        f"the variance that the model allows. Its bands and its worst cases are too mild. {advice}"
    )
    return [Notice(code="overdispersion", message=message)]
