"""The law of the count that a backtest scores, beside that of one regime."""

import numpy as np

from service.models.counting_process.inputs import CountingProcessInputs
from service.models.counting_process.parameters import CountingProcessParameters
from service.models.counting_process.requests import CountingProcessCalibrate
from workers.engines.common.arrays import Vector
from workers.engines.counting_process.filtering import Regimes
from workers.engines.counting_process.fitting import fit_one_regime
from workers.engines.counting_process.forecast import GammaOutlook, Outlook, RegimeOutlook
from workers.handlers.common.forecast import Count, Forecast, Origin
from workers.handlers.common.outcome import Context
from workers.handlers.counting_process.gamma import posterior_of
from workers.handlers.counting_process.markov import regimes_of
from workers.handlers.counting_process.records import exposure_ahead, record_of


def forecast(
    request: CountingProcessCalibrate,
    inputs: CountingProcessInputs,
    origin: Origin,
    context: Context,
) -> Forecast:
    """Of all types together, at the exposures of the origin."""
    parameters, names, record = origin.fit.parameters, inputs.type_names, record_of(inputs)
    assert isinstance(parameters, CountingProcessParameters)
    exposure = exposure_ahead(request, inputs, names)

    def under(regimes: Regimes, belief: Vector) -> Outlook:
        return RegimeOutlook(
            switching=regimes.switching,
            rates=regimes.rates,
            belief=belief,
            exposure=exposure,
            depleting=request.depleting,
        )

    if parameters.shape is None or parameters.rate is None:
        model = under(regimes_of(parameters), np.array(origin.fit.settings["belief"]))
    else:
        law = posterior_of(parameters.shape, parameters.rate, len(names), record)
        model = GammaOutlook(law=law, exposure=exposure, depleting=request.depleting)
    baseline = under(fit_one_regime(record, names).regimes, np.ones(1))
    laws = [each.total(origin.period.years, context.random()) for each in (model, baseline)]
    return Forecast(count=Count(model=laws[0], baseline=laws[1]))
