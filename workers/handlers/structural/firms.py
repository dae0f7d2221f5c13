"""Between a request with its inputs and the engine's `Firm`."""

import math
from collections.abc import Sequence
from itertools import accumulate
from operator import attrgetter
from typing import Any

import numpy as np

from service.models.shared.inputs import Inputs
from service.models.structural.inputs import StructuralInputs
from service.models.structural.inputs.maturity import Request
from service.models.structural.requests import StructuralSimulate
from workers.engines.common.arrays import Vector
from workers.engines.common.control import EngineError
from workers.engines.common.merton.firm import Firm
from workers.engines.common.merton.firms import Firms
from workers.engines.structural.process import Process

_columns = attrgetter("years", "equity", "debt", "rate", "maturity")


def firm_of(request: Request, inputs: StructuralInputs) -> Firm:
    debt = inputs.debt
    if request.financing and math.isnan(inputs.equity.sum()):
        # Only a price tells what new debt did to the assets, so a change waits for the next one.
        debt = debt[
            np.maximum.accumulate(np.where(np.isnan(inputs.equity), 0, np.arange(len(debt))))
        ]
    terms = debt, inputs.rate, inputs.maturity, request.payout, request.barrier_ratio
    return Firm(
        inputs.years, inputs.equity, *terms, request.financing, share_price=inputs.share_price
    )


def firms_of(request: Request, inputs: Sequence[StructuralInputs]) -> Firms:
    """Of firms that have their equity on every row."""
    bounds = np.array([0, *accumulate(len(own.years) for own in inputs)])
    columns = [np.concatenate(parts) for parts in zip(*map(_columns, inputs), strict=True)]
    price = None
    if any(own.share_price is not None for own in inputs):
        prices = [np.nan * x.years if x.share_price is None else x.share_price for x in inputs]
        price = np.concatenate(prices)
    terms = request.payout, request.barrier_ratio, request.financing
    return Firms.of(bounds, columns, *terms, share_price=price)


def unpriced() -> EngineError:
    return EngineError(
        "infeasible_parameters",
        "No assets price this equity at these parameters. Check the volatility, "
        "barrier_ratio, and the units of equity and debt.",
    )


def maturity_setting(
    request: Request | StructuralSimulate, inputs: Inputs | None
) -> dict[str, Any]:
    """The maturity that was applied, unless a column gave it."""
    if inputs and "maturity" in inputs.settings["roles"] and request.maturity is None:
        return {}
    return {"maturity": request.applied_maturity}


def debt_columns(firm: Firm) -> dict[str, Vector]:
    """The debt's face value, and the barrier if there is one."""
    barrier = {"barrier": firm.barrier_ratio * firm.debt} if firm.barrier_ratio else {}
    return {"debt": firm.debt, **barrier}


def curve_columns(firm: Firm, process: Process) -> dict[str, Vector]:
    """The drift and the volatility, where they vary."""
    curves = {"drift": process.drift, "volatility": process.volatility}
    return {name: curve.at(firm.times) for name, curve in curves.items() if curve.varies}
