"""The warnings about a firm's default probability that does not mean what it seems to."""

from collections.abc import Iterable, Iterator

from service.schemas.notices import Notice
from service.schemas.results import LEAST_SHOWN, NEGLIGIBLE

# Even the best-rated firms default about once in ten thousand years.
_REMOTE = 1e-6
# A fall matters from this probability on, if it is to under this share of it.
_MATERIAL, _KEPT_SHARE = 1e-3, 0.8


def percent(probability: float) -> str:
    """A probability in a message, as a report would show it."""
    return NEGLIGIBLE if probability < LEAST_SHOWN else f"{float(f'{100 * probability:.2g}'):g}%"


def remote_notices(probability: float, whose: str = "") -> Iterator[Notice]:
    """For a probability far below any default rate. `whose` is empty, or such as ` of JPM`."""
    if probability < _REMOTE:
        yield Notice(
            code="remote_probability",
            message=f"The default probability{whose} is {percent(probability)}. That says only "
            "that normal shocks of the size seen so far cannot reach the debt. Firms fail by jumps "
            "and by changes of regime, so read it as a rank, and not as a default rate.",
        )


def falling_notices(
    horizons: Iterable[float], probabilities: Iterable[float], whose: str = ""
) -> Iterator[Notice]:
    """For a probability that falls as the horizon grows. The horizons may be in any order."""
    peak, fall = (0.0, 0.0), None
    for years, chance in sorted(zip(horizons, probabilities, strict=True)):
        if chance > peak[1]:
            peak = years, chance
        elif peak[1] > _MATERIAL and chance < _KEPT_SHARE * peak[1]:
            fall = peak, (years, chance)
    if fall:
        (early, high), (late, low) = fall
        yield Notice(
            code="falling_probability",
            message=f"The default probability{whose} falls from {percent(high)} at "
            f"year {early:g} to {percent(low)} at year {late:g}. It is the "
            "chance that the assets are below the debt on that day, and lets a firm that sank "
            "before recover. The chance of default by then is at least the larger figure.",
        )
