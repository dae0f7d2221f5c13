"""The law of each firm's equity: table `forecast`, and the forecast of a backtest."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from service.models.joint_default.inputs import JointDefaultInputs
from service.models.joint_default.parameters import JointDefaultParameters
from service.models.joint_default.requests import JointDefaultCalibrate
from workers.engines.common.control import EngineError
from workers.engines.joint_default.defaults.probabilities import integrate_counts
from workers.engines.joint_default.equity import EquityLaw
from workers.engines.joint_default.estimation.baselines import fit_independent
from workers.engines.joint_default.filtering import filter_shocks
from workers.handlers.common.forecast import Count, Forecast, Law, Origin, Probabilities, Values
from workers.handlers.common.outcome import Columns, Context
from workers.handlers.joint_default.outlook import Outlook
from workers.handlers.joint_default.parameters import industry_of, panel_of, state_of

_QUANTILES = {"equity": 0.5, "equity_lower": 0.025, "equity_upper": 0.975}


def forecast_table(outlook: Outlook, horizons: Sequence[float]) -> Columns:
    laws = [_equity(outlook, horizon) for horizon in horizons]
    return {
        "name": [name for name in outlook.names for _ in horizons],
        "horizon": np.tile(horizons, len(outlook.names)),
        **{
            column: np.column_stack([law.quantile(level) for law in laws]).ravel()
            for column, level in _QUANTILES.items()
        },
    }


def forecast(
    request: JointDefaultCalibrate, inputs: JointDefaultInputs, origin: Origin, context: Context
) -> Forecast:
    """Beside independent firms: their defaults where there are outcomes, and else their equity."""
    given, panel, years = origin.fit.parameters, panel_of(inputs), origin.period.years
    assert isinstance(given, JointDefaultParameters)
    plain = fit_independent(panel, inputs.names, drift=request.drift).industry
    models = (industry_of(given), state_of(given)), (plain, filter_shocks(panel, plain).state)
    model, baseline = (
        Outlook.of(inputs.names, *each, inputs.rate).without(origin.defaulted or ())
        for each in models
    )
    if origin.defaulted is None:
        laws = (_equity(each, years) for each in (model, baseline))
        ours, theirs = (Law(law.quantile, law.log_density) for law in laws)
        return Forecast(
            names=model.names, values=Values(model=ours, baseline=theirs, logarithmic=True)
        )
    if not model.names:
        raise EngineError("no_rows", "Every firm with equity at this origin had defaulted by then.")
    law, independent = model.at(years), baseline.at(years)
    return Forecast(
        names=model.names,
        probabilities=Probabilities(model=ndtr(law.limits), baseline=ndtr(independent.limits)),
        count=Count(
            model=integrate_counts(law, context.progress).probabilities,
            baseline=integrate_counts(independent).probabilities,
        ),
        columns={"driftless_default_probability": ndtr(law.driftless().limits)},
    )


def _equity(outlook: Outlook, horizon: float) -> EquityLaw:
    point = outlook.state.debt * np.exp(outlook.rate * horizon)
    return EquityLaw(outlook.at(horizon), point, outlook.industry.pricing_volatility)
