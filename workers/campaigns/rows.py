"""One fit of a batch or a study, as a row that depends on nothing but the request and its place."""

import logging
from collections.abc import Callable
from typing import Any

import numpy as np

from service.schemas.campaigns import BatchRequest, StudyRequest, fit_request
from service.schemas.data import Data
from service.schemas.model import Model
from service.schemas.problems import ProblemError
from service.tables.narrowing import narrow
from service.tables.table import Table, from_columns
from workers.engines.common.control import Progress
from workers.execution import execute
from workers.handlers.common import Context, Outcome
from workers.results import estimate_rows, fit_warnings

# A fit's `estimates`, `figures`, `warnings` by code and `settings`; or only its `error`.
Row = dict[str, Any]

logger = logging.getLogger(__name__)


def batch_row(
    model: Model,
    request: BatchRequest,
    fit: dict[str, Any],
    table: Table,
    seed: int,
    progress: Progress,
) -> Row:
    if "error" in fit:
        return {"error": fit["error"]}
    context = Context(seed, progress, brief=True)
    return _row(lambda: execute(model, "calibrate", fit_request(request, fit), table, context))


def study_row(
    model: Model, request: StudyRequest, replication: int, seed: int, progress: Progress
) -> Row:
    def replicate() -> Outcome:
        context = Context(replication_seed(seed, replication), progress, brief=True)
        sample = execute(model, "simulate", request.simulate, None, context).tables["data"]
        data = Data.model_construct(**dict(request.calibrate.data))
        calibrate = request.calibrate.model_copy(update={"data": data})
        # A stream of its own, or a bootstrap would redraw the very shocks of its sample.
        context = Context(context.seed + 1, progress, brief=True)
        return execute(model, "calibrate", calibrate, narrow(from_columns(sample), data), context)

    return _row(replicate)


def replication_seed(seed: int, replication: int) -> int:
    """The seed with which `simulate` gives this replication's sample."""
    state = np.random.SeedSequence(seed, spawn_key=(replication,)).generate_state(1, np.uint64)
    # Below 1e15, so that a spreadsheet keeps every digit.
    return int(state[0]) % (10**15 - 1)


def _row(calibrate: Callable[[], Outcome]) -> Row:
    try:
        outcome = calibrate()
    except ProblemError as error:
        return {"error": error.problem.detail}
    except (ArithmeticError, ValueError, LookupError, RuntimeError):
        logger.exception("A fit failed unexpectedly")
        return {"error": "The fit met a fault in the service. The worker's log has the details."}
    estimates = estimate_rows(outcome)
    notices = [*outcome.warnings, *fit_warnings(outcome, estimates)]
    fit = outcome.fit.model_dump(exclude={"method"}) if outcome.fit else {}
    return {
        "estimates": {
            row["name"]: [row[part] for part in ("value", "std_error", "lower", "upper")]
            for row in estimates
        },
        "figures": outcome.summary.model_dump(exclude_none=True) | fit,
        "warnings": {notice.code: notice.message for notice in notices},
        "settings": outcome.settings,
    }
