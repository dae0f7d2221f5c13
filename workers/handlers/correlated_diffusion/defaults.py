"""The part of `evaluate` that needs a barrier: default probabilities, their count and the loss."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from service.models.correlated_diffusion.requests import CorrelatedDiffusionEvaluate
from service.schemas.notices import Notice
from service.tables.core.table import listing
from workers.engines.common.arrays import Vector
from workers.engines.common.control import stage
from workers.engines.common.loss import summarise_sample
from workers.engines.correlated_diffusion.passage import passage_probabilities
from workers.engines.correlated_diffusion.portfolio import Scenarios, simulate_defaults
from workers.engines.correlated_diffusion.process import Process
from workers.handlers.common.losses import FEW_SCENARIOS, loss_part
from workers.handlers.common.outcome import Columns, Context, Part
from workers.handlers.correlated_diffusion.parameters import to_states

# Beyond this κh, the chance of a touch between steps can be out by a percent of itself or more.
_COARSE_STEP = 0.15


def assess_defaults(
    request: CorrelatedDiffusionEvaluate,
    process: Process,
    names: list[str],
    starts: Vector,
    context: Context,
) -> Part:
    if request.barrier is None:
        return Part()
    barrier = float(to_states(request.barrier, request.applied_transform))
    if request.barrier_side == "above":
        process, starts, barrier = process.mirrored(), -starts, -barrier
    horizons = np.array([*request.horizons, request.horizon], dtype=float)
    probabilities, errors = passage_probabilities(
        process, starts, barrier, horizons, stage(context.progress, 0.1, 0.2)
    )
    scenarios = simulate_defaults(
        process,
        starts,
        barrier,
        np.array([held.loss_given_default for held in request.portfolio or ()]),
        horizon=request.horizon,
        steps=request.applied_steps,
        scenarios=request.applied_scenarios(len(names) * request.applied_steps),
        random=context.random(),
        progress=stage(context.progress, 0.2, 1),
    )
    part = Part(
        figures={
            "default_probability": probabilities[:, -1].mean(),
            "expected_defaults": probabilities[:, -1].sum(),
        },
        tables={
            "names": {"default_probability": probabilities[:, -1]},
            "term_structure": {
                **by_name_and_horizon(names, horizons[:-1]),
                "default_probability": probabilities[:, :-1].ravel(),
                "default_probability_error": errors[:, :-1].ravel(),
                "survival_probability": 1 - probabilities[:, :-1].ravel(),
            },
            "default_count": _count_table(scenarios),
        },
        warnings=list(_warnings(request, list(compress(names, starts <= barrier)), scenarios)),
        settings={"scenarios": len(scenarios.defaults), "steps": request.applied_steps},
    )
    if not request.portfolio:
        return part
    return part | loss_part(summarise_sample(scenarios.losses, request.levels))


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


def by_name_and_horizon(names: list[str], horizons: Vector) -> Columns:
    """The first columns of a table whose others are flattened (name, horizon) arrays."""
    return {
        "name": [name for name in names for _ in horizons],
        "horizon": np.tile(horizons, len(names)),
    }
