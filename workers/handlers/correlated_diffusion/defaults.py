"""The part of `evaluate` that needs a barrier: default probabilities, their count and the loss."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from service.models.correlated_diffusion.requests import CorrelatedDiffusionEvaluate
from service.models.shared.books.book import Book
from service.schemas.notices import Notice
from service.tables.core.table import listing
from workers.engines.common.arrays import Vector
from workers.engines.common.control import stage
from workers.engines.common.losses.distribution import summarise_sample
from workers.engines.correlated_diffusion.passage import passage_probabilities
from workers.engines.correlated_diffusion.portfolio import Scenarios, simulate_defaults
from workers.engines.correlated_diffusion.process import Process
from workers.handlers.common.bands import band_columns, band_figures
from workers.handlers.common.losses import FEW_SCENARIOS, loss_part
from workers.handlers.common.outcome import Columns, Context, Part
from workers.handlers.correlated_diffusion.approach import Approach
from workers.handlers.correlated_diffusion.forecasting import by_name_and_horizon
from workers.handlers.correlated_diffusion.parameters import to_states

# Beyond this κh, the chance of a touch between steps can be out by a percent of itself or more.
_COARSE_STEP = 0.15


def assess_defaults(
    request: CorrelatedDiffusionEvaluate,
    process: Process,
    names: list[str],
    starts: Vector,
    book: Book | None,
    context: Context,
) -> Part:
    if request.barrier is None:
        return Part()
    barrier = float(to_states(request.barrier, request.applied_transform))
    approach = Approach(request, process, names, starts, barrier, stage(context.progress, 0.2, 0.2))
    horizons = np.array([*request.horizons, request.horizon], dtype=float)
    if not context.wants("term_structure"):
        horizons = horizons[-1:]
    probabilities, errors = passage_probabilities(
        *approach.falling(process), horizons, stage(context.progress, 0.1, 0.2)
    )
    band, mean = approach.band(horizons, probabilities), float(probabilities[:, -1].mean())
    severities = book.loss_by_obligor() if book else np.empty(0)
    processes = [process, *(approach.loss_extremes(severities) if book else ())]
    shares = np.linspace(0.2, 1, len(processes) + 1).tolist()
    scenarios, *extremes = (
        simulate_defaults(
            *approach.falling(each),
            severities,
            horizon=request.horizon,
            steps=request.applied_steps,
            scenarios=request.applied_scenarios(len(names) * request.applied_steps),
            random=context.random(),
            progress=stage(context.progress, shares[k], shares[k + 1]),
        )
        for k, each in enumerate(processes)
    )
    fallen = starts <= barrier if request.barrier_side == "below" else starts >= barrier
    part = Part(
        figures={
            "default_probability": mean,
            **band_figures("default_probability", approach.mean_band(mean)),
            "expected_defaults": probabilities[:, -1].sum(),
        },
        tables={
            "names": {
                "default_probability": probabilities[:, -1],
                **band_columns("default_probability", band[:, -1]),
            },
            "term_structure": {
                **by_name_and_horizon(names, horizons[:-1]),
                "default_probability": probabilities[:, :-1].ravel(),
                **band_columns("default_probability", band[:, :-1]),
                "default_probability_error": errors[:, :-1].ravel(),
                "survival_probability": 1 - probabilities[:, :-1].ravel(),
            },
            "default_count": _count_table(scenarios),
        },
        warnings=[
            *_warnings(request, list(compress(names, fallen)), scenarios),
            *approach.warnings,
        ],
        settings={"scenarios": len(scenarios.defaults), "steps": request.applied_steps},
    )
    if not book:
        return part
    loss, *ends = (summarise_sample(each.losses, request.levels) for each in (scenarios, *extremes))
    return part | loss_part(loss, ends)


def _count_table(scenarios: Scenarios) -> Columns:
    """From no default to the most that any scenario had."""
    shares = np.bincount(scenarios.defaults) / len(scenarios.defaults)
    return {
        "defaults": np.arange(len(shares)),
        "probability": shares,
        "probability_std_error": np.sqrt(shares * (1 - shares) / len(scenarios.defaults)),
    }


def _warnings(
    request: CorrelatedDiffusionEvaluate, fallen: list[str], scenarios: Scenarios
) -> Iterator[Notice]:
    count = len(scenarios.defaults)
    if fallen:
        yield Notice(
            code="already_in_default",
            message=f"At or {request.barrier_side} the barrier from the start, and so counted as "
            f"certain defaults: {listing(fallen)}. If default lies on the other side, change "
            "barrier_side.",
        )
    if (with_defaults := np.count_nonzero(scenarios.defaults)) < FEW_SCENARIOS:
        yield Notice(
            code="few_scenarios",
            message=f"Only {with_defaults} of {count:,} scenarios have a default, too few for the "
            "count and the loss; raise scenarios. The default probabilities do not rest on them.",
        )
    speed = request.parameters.reversion_speed or 0
    if speed * request.horizon / request.applied_steps > _COARSE_STEP:
        yield Notice(
            code="coarse_steps",
            message="The scenarios' steps are long beside 1/reversion_speed, which biases the "
            "count and the loss; raise steps, or shorten horizon.",
        )
