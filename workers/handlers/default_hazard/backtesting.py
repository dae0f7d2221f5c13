"""The forecast that a backtest scores, beside that of the same model with no hidden factor."""

from dataclasses import replace

import numpy as np

from service.models.default_hazard.inputs import DefaultHazardInputs, prepare
from service.models.default_hazard.parameters import DefaultHazardParameters, FactorBelief
from service.models.default_hazard.requests import DefaultHazardCalibrate
from service.models.shared.positions import LossOptions
from service.schemas.problems import ProblemError
from workers.engines.common.arrays import Vector
from workers.handlers.common.forecast import Count, Forecast, Origin, Probabilities
from workers.handlers.common.outcome import Context
from workers.handlers.default_hazard.calibration import fit_model
from workers.handlers.default_hazard.forecasts import implied_ratings, probabilities, units_of
from workers.handlers.default_hazard.laws import MAX_COUNTED, Laws
from workers.handlers.default_hazard.parameters import Hazard, belief_of
from workers.handlers.default_hazard.today import from_data

_OVER_SEVERAL_PERIODS = LossOptions(scenarios=20_000)


def forecast(
    request: DefaultHazardCalibrate, inputs: DefaultHazardInputs, origin: Origin, context: Context
) -> Forecast:
    """The cohort is that of the period after the origin, whose outcomes the table lacks."""
    assert isinstance(origin.fit.parameters, DefaultHazardParameters)
    model, years = Hazard.of(origin.fit.parameters), origin.period.years
    baseline = fit_model(request, inputs, "none", context.progress)[0] if model.loading else model
    data = request.data.model_copy(update={"end": None})
    cohort = prepare(request.model_copy(update={"data": data}), origin.table).cohort
    if not cohort.obligors.any():
        raise ProblemError("no_forecast", "No obligor is at risk after the origin.")
    belief = origin.fit.settings["belief"]
    today = from_data(
        model, replace(inputs, cohort=cohort), belief_of(belief and FactorBelief(**belief))
    )
    units = units_of(cohort)
    held = units.sizes > 0

    def chances(of: Hazard) -> Vector:
        return units.means(probabilities(of, today, np.array([years])))[0, 0, held]

    def law(of: Hazard) -> Vector:
        ones = np.ones(len(cohort.obligors))
        return Laws(of, today, cohort, ones, years, _OVER_SEVERAL_PERIODS, context).counts()[0]

    names, own = np.array(units.labels.labels, object)[held].tolist(), chances(model)
    ratings = implied_ratings(own, request.grades) if request.grades else None
    by_segment = None if cohort.names else names
    countable = cohort.obligors.sum() <= MAX_COUNTED
    return Forecast(
        names=names,
        probabilities=Probabilities(
            model=own,
            baseline=chances(baseline),
            obligors=None if cohort.names else units.sizes[held],
            grades=by_segment if ratings is None else [label or "none" for label in ratings],
            resample_names=cohort.names is not None,
        ),
        count=Count(model=law(model), baseline=law(baseline)) if countable else None,
        columns={} if ratings is None else {"implied_rating": ratings},
    )
