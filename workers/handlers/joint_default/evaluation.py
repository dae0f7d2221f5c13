"""`evaluate`: probabilities and losses at given parameters."""

import numpy as np

from service.models.joint_default.inputs import JointDefaultInputs
from service.models.joint_default.requests import JointDefaultEvaluate
from service.models.joint_default.summaries import JointDefaultSummary
from service.models.shared.books.book import book_of
from service.schemas.notices import Notice
from workers.engines.common.arrays import Vector
from workers.engines.common.control import Progress, stage
from workers.engines.joint_default.defaults.probabilities import (
    Counts,
    integrate_counts,
    integrate_pairs,
)
from workers.engines.joint_default.defaults.scenarios import Scenarios, draw_scenarios
from workers.engines.joint_default.filtering import filter_shocks
from workers.engines.joint_default.forecast import Forecast
from workers.handlers.common.losses import FEW_SCENARIOS, loss_part
from workers.handlers.common.misfit import residual_misfit
from workers.handlers.common.outcome import (
    Context,
    Outcome,
    Part,
    fit_statistics,
    with_blanks,
)
from workers.handlers.joint_default.findings import Counting, findings
from workers.handlers.joint_default.history import history
from workers.handlers.joint_default.outlook import Outlook, rough_counts, set_beside
from workers.handlers.joint_default.parameters import industry_of, panel_of, parameters_of, state_of
from workers.handlers.joint_default.uncertainty import Errors


def evaluate(
    request: JointDefaultEvaluate, inputs: JointDefaultInputs | None, context: Context
) -> Outcome:
    given, industry = request.parameters, industry_of(request.parameters)
    rates = (request.rate, inputs.rate if inputs else None, given.rate)
    rate = next((rate for rate in rates if rate is not None), None)
    fit, past = None, Part()
    if inputs is None:
        state, parameters = state_of(given), given.model_copy(update={"rate": rate})
    else:
        filtered = filter_shocks(panel_of(inputs), industry)
        state, rows = filtered.state, int(panel_of(inputs).seen.sum())
        parameters = parameters_of(given.names, industry, state, rate)
        fit = fit_statistics("filter", filtered.log_likelihood, rows)
        past = history(inputs, filtered, {given.dynamics: industry}, context)
        subjects = (f"the assets of {name}" for name in given.names)
        past.warnings.extend(residual_misfit(dict(zip(subjects, filtered.returns.T, strict=True))))
    outlook = Outlook.of(given.names, industry, state, rate)
    ahead = _look_ahead(request, outlook, context)
    drawn = request.simulates or request.portfolio
    return Outcome(
        parameters=parameters,
        fit=fit,
        summary=JointDefaultSummary(
            **ahead.figures, **past.figures, portfolio_size=len(outlook.names)
        ),
        tables=ahead.tables | past.tables,
        warnings=[*outlook.warnings, *ahead.warnings, *past.warnings],
        settings={
            "dynamics": request.dynamics or given.dynamics,
            "method": "simulation" if request.simulates else "integration",
            "scenarios": request.scenario_count if drawn else None,
            "rate": outlook.rate,
        },
    )


def _look_ahead(request: JointDefaultEvaluate, outlook: Outlook, context: Context) -> Part:
    def draw(law: Forecast, progress: Progress) -> Scenarios:
        count = request.scenario_count
        return draw_scenarios(law, count, request.jump_rate, context.random(), progress)

    def count(law: Forecast, progress: Progress) -> Counts:
        return (
            draw(law, progress).counts() if request.simulates else integrate_counts(law, progress)
        )

    law, progress = outlook.at(request.horizon), context.progress
    error = "std_error" if request.simulates else "error"
    drawn = draw(law, stage(progress, 0, 0.5)) if request.simulates or request.portfolio else None
    if drawn and request.simulates:
        pairs, counts = drawn.pairs(stage(progress, 0.5, 0.6)), drawn.counts()
        warnings = _rarely_drawn(counts, len(drawn))
    else:
        pairs = integrate_pairs(law, stage(progress, 0.5, 0.6))
        counts = integrate_counts(law, stage(progress, 0.6, 0.7))
        warnings = rough_counts(counts)
    errors = Errors(outlook, request.covariance, stage(progress, 0.7, 0.7))
    figures, ahead = {}, outlook.tables(law, pairs, counts, error)
    if request.jump_rate is not None:
        gaussian = integrate_counts(law, stage(progress, 0.6, 0.65))
        set_beside(ahead, "gaussian", integrate_pairs(law, stage(progress, 0.65, 0.7)), gaussian)
        figures["gaussian_all_default"] = gaussian.all_default
        figures["gaussian_any_default"] = gaussian.any_default
    part = Part(figures, dict(ahead), warnings)
    if drawn and (book := book_of(request.portfolio, context.attached)):
        places = book.places(outlook.names, "the firms with assets on the last date")
        severities = np.bincount(places, book.loss_by_obligor(), len(outlook.names)).astype(float)
        ends = errors.loss_extremes(request.horizon, severities, max(request.levels))
        extremes = [draw(end, stage(progress, 0.7, 0.7)) for end in ends]
        part |= _losses(request, outlook.names, drawn, extremes, severities, progress)
        ahead["firms"]["expected_loss"] = each = severities * pairs.probabilities.diagonal()
        if not request.simulates:
            part.figures.update(expected_loss=each.sum(), expected_loss_std_error=0.0)
    found = findings(request, outlook, errors, counts, Counting(count, error), context)
    ahead["firms"] |= found.tables.pop("firms")
    return part | found


def _losses(
    request: JointDefaultEvaluate,
    names: list[str],
    scenarios: Scenarios,
    extremes: list[Scenarios],
    severities: Vector,
    progress: Progress,
) -> Part:
    loss, shares = scenarios.loss(severities, request.levels, stage(progress, 0.7, 0.8))
    ends = [
        each.loss(severities, request.levels, stage(progress, 0.8, 0.8))[0] for each in extremes
    ]
    totals = np.where(loss.expected_shortfall > 0, loss.expected_shortfall, np.nan)
    contributions = {
        "level": np.repeat(loss.levels, len(names)),
        "name": names * len(loss.levels),
        "expected_shortfall": shares.expected_shortfall.ravel(),
        "expected_shortfall_std_error": shares.std_error.ravel(),
        "share": with_blanks((shares.expected_shortfall / totals[:, None]).ravel()),
    }
    return loss_part(loss, ends) | Part(tables={"contributions": contributions})


def _rarely_drawn(counts: Counts, scenarios: int) -> list[Notice]:
    if (hits := round(counts.all_default * scenarios)) >= FEW_SCENARIOS:
        return []
    message = (
        f"All firms defaulted in {hits} of {scenarios:,} scenarios. A probability that rests on "
        f"so few is rough, and 0 means only that it is below about {3 / scenarios:.1g}."
    )
    return [Notice(code="rough_probabilities", message=message)]
