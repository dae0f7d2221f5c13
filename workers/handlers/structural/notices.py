"""The warnings of `structural` that its inputs do not give."""

from collections.abc import Iterator, Sequence

from service.schemas.notices import Notice
from service.tables.meaning.units import LARGEST_DECIMAL
from workers.engines.common.merton.firm import Firm
from workers.engines.structural.process import Process
from workers.engines.structural.state import State

_LARGEST_DRIFT = 2.0
_LARGEST_VOLATILITY = 3.0
_LARGEST_LIKELIHOOD_ERROR = 1e-3
# Of 20 US financial firms in 2002 to 2019, only those that failed or were rescued fell below this.
_THIN_EQUITY = 0.005


def size_notices(
    drifts: Sequence[float], volatilities: Sequence[float], rate: float | None, payout: float
) -> Iterator[Notice]:
    """For numbers, given or estimated, of a size that suggests percent or a wrong clock."""
    for name, size, usual in (
        ("rate", abs(rate or 0), LARGEST_DECIMAL["rate"]),
        ("payout", payout, LARGEST_DECIMAL["rate"]),
        ("drift", max(map(abs, drifts)), _LARGEST_DRIFT),
        ("volatility", max(volatilities), _LARGEST_VOLATILITY),
    ):
        if size > usual:
            yield Notice(
                code="unusual_size",
                message=f"The {name} is {size:.0%} a year in size. Check that rates are "
                "decimals (5% is 0.05) and that time is in years.",
            )


def trend_notices(growth: float, maturity: float, volatility: float) -> Iterator[Notice]:
    """For an estimated drift that owes more than a standard deviation at maturity to the debt.

    `growth` is the debt's, a year, where it counts as a return.
    """
    if abs(growth) * maturity**0.5 > volatility:
        yield Notice(
            code="debt_trend",
            message=f"The debt changed by {growth:+.1%} a year, and the assets' drift includes "
            "that. The forecast keeps the drift but holds the debt still, so the default "
            f"probability may be far too {'low' if growth > 0 else 'high'}. The driftless "
            'one does not use the drift, and debt_changes "financing" keeps the debt out of it.',
        )


def barrier_notices(firm: Firm, process: Process) -> Iterator[Notice]:
    if firm.barrier_ratio and process.varies:
        yield Notice(
            code="approximate_barrier",
            message="With a barrier, a drift or a volatility that varies is spread evenly over "
            "the debt's life. Prices and probabilities before its last knot are approximate.",
        )


def thin_equity_notices(multiple: float) -> Iterator[Notice]:
    """For the last equity over the debt."""
    if multiple < _THIN_EQUITY:
        yield Notice(
            code="thin_equity",
            message=f"Equity is worth only {multiple:.2%} of the debt. The shares are then a bet "
            "on a rescue and say little of the assets. The firm is in deep distress or in the "
            "state's hands, and the size of its default probability means little.",
        )


def spread_notices(lowest: float) -> Iterator[Notice]:
    if lowest < -1e-6:
        yield Notice(
            code="negative_spread",
            message="Some credit spreads are negative: at so high a barrier, creditors who take "
            "the assets early get more than the debt's discounted face value.",
        )


def model_notices(firm: Firm, process: Process, state: State) -> Iterator[Notice]:
    yield from barrier_notices(firm, process)
    if not (state.likelihood_error or 0) <= _LARGEST_LIKELIHOOD_ERROR:
        yield Notice(
            code="coarse_grid",
            message=f"The filter's log-likelihood moves by {state.likelihood_error:.2g} on a finer "
            "grid. The noise is very large, or the data is very unlikely at these parameters.",
        )
