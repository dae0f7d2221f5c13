"""From the shocks that a request asks for to the engines' law."""

from service.models.shared.shocks import ShockOptions
from workers.engines.common.shocks import NORMAL, ShockLaw


def shock_law(request: ShockOptions) -> ShockLaw:
    if request.shocks is None:
        return NORMAL
    garch = request.shocks.garch
    weights = (garch.alpha, garch.beta) if garch else ()
    return ShockLaw(request.shocks.degrees_of_freedom, *weights)
