"""A batch: its request, and a calibration or an evaluation for each group and window."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import Field, ValidationError, create_model

from service.models.model import Contract, Model
from service.models.operations.groups import Group
from service.models.operations.months import cell, from_cell
from service.models.operations.planning import overall_moments, plan_fits, runnable, within
from service.models.operations.spans import failed
from service.models.shared.inputs import Inputs
from service.runtime.settings import Settings
from service.schemas.campaigns import BatchRequest, BatchSummary, GroupFit
from service.schemas.notices import Notice
from service.schemas.problems import from_validation
from service.store.pieces import Plan, PlannedFit, check_fits
from service.tables.core.columns import show
from service.tables.core.table import Table, fold, quote


def batch_contract(model: Model) -> Contract:
    """A model's `batch`, which follows from its `calibrate` and its `evaluate`."""
    evaluate = create_model(
        f"{model.class_prefix}BatchEvaluate",
        __base__=model.evaluate.request,
        __doc__="An evaluation whose `parameters` may name a batch.",
        groups=(
            dict[str, GroupFit] | None,
            Field(None, description="Filled in by naming a batch: each group's last fit."),
        ),
    )
    calibrate: Any = model.calibrate.request
    request = create_model(
        f"{model.class_prefix}Batch",
        __base__=BatchRequest,
        __doc__=BatchRequest.__doc__,
        calibrate=(calibrate | None, Field(None, description="What each fit runs.")),
        evaluate=(evaluate | None, Field(None, description="In place of `calibrate`.")),
    )
    example = model.calibrate.example
    columns = example["data"]["columns"]
    rows = len(next(iter(columns.values())))
    data = example["data"] | {"columns": columns | {"book": ["simulated"] * rows}}
    return Contract(
        "Runs one calibration or evaluation for each group and rolling window. "
        "One that fails is a row.",
        request,
        BatchSummary,
        {"calibrate": example | {"data": data}, "group_by": "book"},
    )


def fit_request(model: Model, batch: BatchRequest, fit: PlannedFit) -> Any:
    """The single calibration or evaluation that one entry of a batch's plan stands for."""
    request: Any = batch.each
    if own := batch.group_fit(fit["group"]):
        try:
            request = model.evaluate.request.model_validate(batch.given_to_groups | own.brought)
        except ValidationError as error:
            raise from_validation(error, model.evaluate.request) from None
    if batch.window is not None:
        return within(request, fit, "start", "end")
    return within(request, fit, "start") if own and fit.get("from_fit") else request


def plan_batch(
    model: Model,
    request: BatchRequest,
    table: Table,
    attached: Mapping[str, Inputs],
    settings: Settings,
) -> Plan:
    overall = overall_moments(model, request, table, settings) if request.window else None

    def adjust(fits: list[PlannedFit], group: Group) -> list[PlannedFit]:
        if request.groups:
            fits = _at_own_fit(request, fits)
        return [*fits[:-1], fits[-1] | {"last": True}]

    def prepare(fit: PlannedFit, part: Table) -> Inputs:
        return model.prepare(fit_request(model, request, fit), part)

    plan = plan_fits(model, request, table, overall, settings, adjust=adjust, prepare=prepare)
    fits = [*plan.fits, *_without_data(request, list(plan.fits))]
    check_fits(len(fits), settings)
    if request.evaluate is not None:
        _mark_stale(model, request, fits)
    return replace(plan, fits=fits, warnings=list(_left_over(request, fits, overall)))


def _at_own_fit(request: BatchRequest, fits: list[PlannedFit]) -> list[PlannedFit]:
    """One group's evaluations. Unless the request says otherwise, they start where its fit did."""
    last = fits[-1]
    if (own := request.group_fit(last["group"])) is None:
        whose = quote(last["group"]) if last["group"] else "data without group_by"
        reason = f"The batch that parameters names has no fit for {whose}, or its last one failed."
        return [last | {"error": reason, "error_code": "no_fit"}]
    if request.window or request.data.start is not None or "error" in last:
        return fits
    start, first, end = (from_cell(moment) for moment in (own.start, last["start"], last["end"]))
    if type(start) is type(first) and first < start < end:
        return [last | {"start": own.start, "from_fit": True}]
    return fits


def _without_data(request: BatchRequest, fits: list[PlannedFit]) -> Iterator[PlannedFit]:
    """A row for each group that has a fit and no data, unless `where` has left it out."""
    if request.group_by is None or fold(request.group_by) in map(fold, request.data.where):
        return
    seen = {fold(fit["group"] or "") for fit in fits}
    for label in request.groups:
        if label and fold(label) not in seen:
            missing = failed("no_new_data", f"The data has no row for {quote(label)}.")
            yield missing | {"group": label, "last": True}


def _mark_stale(model: Model, request: BatchRequest, fits: list[PlannedFit]) -> None:
    """Notes each group whose data stops before that of the others, or where its fit did."""
    lasts = [fit for fit in runnable(fits) if fit.get("last")]
    newest = max((from_cell(fit["end"]) for fit in lasts), default=None)
    for fit in lasts:
        end, own = from_cell(fit["end"]), request.group_fit(fit["group"])
        if end < newest and not model.events:
            fit["stale"] = f"The data ends at {show(end)}, and other groups' at {newest}."
        elif own and type(fitted := from_cell(own.end)) is type(end) and end <= fitted:
            fit["stale"] = f"The data ends at {show(end)}, and that of the fit at {show(fitted)}."


def _left_over(
    request: BatchRequest, fits: list[PlannedFit], overall: np.ndarray | None
) -> Iterator[Notice]:
    if overall is None or (request.window and request.window.ends):
        return
    last = max(end for fit in runnable(fits) if (end := fit["end"]) is not None)
    if last != cell(overall[-1]):
        yield Notice(
            code="rows_after_last_window",
            message=f"The last window ends at {last}, and the data at {show(overall[-1])}: "
            "what follows is less than one step, and is in no fit.",
        )
