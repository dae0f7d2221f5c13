"""What `structural` forecasts in a backtest: the firm's driftless default probability."""

import numpy as np

from service.models.structural.inputs import StructuralInputs
from service.models.structural.parameters import StructuralParameters
from service.models.structural.requests import StructuralCalibrate
from workers.engines.structural.assessment import Assessment
from workers.engines.structural.figures import FIGURES
from workers.engines.structural.state import infer_state
from workers.handlers.common.forecast import Forecast, Origin, Probabilities
from workers.handlers.common.outcome import Context
from workers.handlers.structural.firms import firm_of
from workers.handlers.structural.parameters import process_of

_PROBABILITY, _DISTANCE = "driftless_default_probability", "driftless_distance_to_default"


def forecast(
    request: StructuralCalibrate, inputs: StructuralInputs, origin: Origin, context: Context
) -> Forecast:
    """The baseline ranks firms by market leverage, the debt over the debt and the equity."""
    figures, years = dict(origin.fit.summary), origin.period.years
    if years != figures["maturity"]:
        assert isinstance(origin.fit.parameters, StructuralParameters)
        firm, process = firm_of(request, inputs), process_of(origin.fit.parameters, inputs.knots)
        state = infer_state(firm, process, extended=request.method == "em")
        last = np.array([len(firm.times) - 1])
        values = Assessment(firm, process, state).figures(last, np.array([years]))
        figures |= dict(zip(FIGURES, values[:, 0], strict=True))
    equity = inputs.equity[~np.isnan(inputs.equity)][-1:]
    return Forecast(
        probabilities=Probabilities(
            model=np.array([figures[_PROBABILITY]]),
            ranking=figures["debt"] / (figures["debt"] + equity),
            resample_names=True,
        ),
        columns={_DISTANCE: np.array([figures[_DISTANCE]])},
    )
