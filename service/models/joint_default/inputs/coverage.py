"""Whether the firms' dates can support what is asked. Each refusal names the firms at fault."""

from collections.abc import Sequence

import numpy as np

from service.models.joint_default.requests import (
    JointDefaultCalibrate,
    JointDefaultEvaluate,
)
from service.schemas.problems import ProblemError
from service.tables.core.columns import show
from service.tables.core.table import listing, quote
from service.tables.selection.panels import HOLE, LongPanel
from service.tables.selection.sample import Sample

# For each firm, and for two firms whose moves are compared.
_LEAST_DATES = 8
# The filter keeps a few matrices of firms by firms for each date.
_MAX_FIRMS = 100
_MAX_FILTER_SIZE = 2_500_000


def check_size(sample: Sample, layout: LongPanel, selected: Sequence[str]) -> None:
    """`selected` are the firms that have rows, with equity or without."""
    dates, firms = layout.rows.shape
    if blank := sorted(set(selected) - set(layout.names)):
        raise ProblemError(
            "too_few_rows",
            f"Equity is blank in every row of {listing(blank)}. Leave out such a firm with "
            f"data.where.{sample.header('name')}.",
        )
    if firms == 1:
        raise ProblemError(
            "too_few_names",
            f"The selected data holds only {quote(layout.names[0])}, and joint default needs two "
            "firms or more. Add another, or use the model structural.",
        )
    if firms > _MAX_FIRMS or dates * firms**2 > _MAX_FILTER_SIZE:
        raise ProblemError(
            "too_large",
            f"The data has {firms:,} firms on {dates:,} dates. The filter takes at most "
            f"{_MAX_FIRMS} firms, and dates × firms² up to {_MAX_FILTER_SIZE:,}. Use fewer firms, "
            "or weekly or monthly rows.",
        )


def check_calibration(sample: Sample, layout: LongPanel, request: JointDefaultCalibrate) -> None:
    seen, names = layout.rows != HOLE, layout.names
    shared = seen.T.astype(float) @ seen
    if (short := np.flatnonzero(shared.diagonal() < _LEAST_DATES)).size:
        raise ProblemError(
            "too_few_rows",
            f"A calibration needs at least {_LEAST_DATES} rows with equity for each firm. Too few "
            f"for {listing(names[firm] for firm in short)}: {quote(names[short[0]])} has "
            f"{seen[:, short[0]].sum()}. Widen data.start and data.end, or leave out such a firm "
            f"with data.where.{sample.header('name')}.",
        )
    equity = layout.matrix(sample.numbers("equity"))
    if (flat := np.flatnonzero(np.nanmin(equity, axis=0) == np.nanmax(equity, axis=0))).size:
        raise ProblemError(
            "constant_series",
            f"The equity of {listing(names[firm] for firm in flat)} never moves, so it says "
            "nothing of volatility. Check data.roles.equity, or leave the firm out.",
        )
    linked = shared >= _LEAST_DATES
    # One common shock ties two firms together through any chain of others. A correlation does not.
    for _ in range(0 if request.dynamics == "correlated_gbm" else len(names).bit_length()):
        linked = linked @ linked
    if not linked.all():
        loneliest = int(linked.sum(axis=1).argmin())
        other = int(np.where(linked[loneliest], -1, shared[loneliest]).argmax())
        raise ProblemError(
            "too_little_overlap",
            f"{_span(sample, layout, loneliest)} and {_span(sample, layout, other)} share "
            f"{shared[loneliest, other]:.0f} of their dates, and it takes {_LEAST_DATES} to see "
            "how they move together. Put the firms on the same dates, or leave one out with "
            f"data.where.{sample.header('name')}.",
        )
    _check_last_date(sample, layout)


def check_evaluation(sample: Sample, layout: LongPanel, request: JointDefaultEvaluate) -> LongPanel:
    """The layout, with the firms in the order of the parameters."""
    names = request.parameters.names
    if absent := [name for name in names if name not in layout.names]:
        raise ProblemError(
            "unknown_name",
            f"parameters.firms lists {listing(absent)}, but the selected data holds "
            f"{listing(layout.names)}. Both must have the same firms.",
        )
    if extra := [name for name in layout.names if name not in names]:
        raise ProblemError(
            "unknown_name",
            f"The data holds {listing(extra)}, which parameters.firms does not list. Add the "
            f"parameters, or choose the firms with data.where.{sample.header('name')}.",
        )
    sample.require_dates(2, "The filter")
    layout = LongPanel(tuple(names), layout.rows[:, [layout.names.index(name) for name in names]])
    _check_last_date(sample, layout)
    for name in request.held:
        if layout.rows[-1, firm := names.index(name)] == HOLE:
            raise ProblemError(
                "too_little_overlap",
                f"portfolio holds {_span(sample, layout, firm)}, which has no equity on the last "
                f"date, {show(sample.grid[-1])}. Remove the position, or set an earlier data.end.",
            )
    return layout


def _check_last_date(sample: Sample, layout: LongPanel) -> None:
    seen = layout.rows != HOLE
    if seen[-1].sum() > 1:
        return
    shared = sample.grid[seen.sum(axis=1) > 1]
    advice = f"Set data.end to {show(shared[-1])}." if shared.size else "No two firms share a date."
    raise ProblemError(
        "too_little_overlap",
        f"Only {quote(layout.names[seen[-1].argmax()])} has equity on the last date, "
        f"{show(sample.grid[-1])}, and not {listing(np.array(layout.names)[~seen[-1]].tolist())}. "
        f"Joint default is seen from a date that two firms share. {advice}",
    )


def _span(sample: Sample, layout: LongPanel, firm: int) -> str:
    dates = sample.grid[layout.rows[:, firm] != HOLE]
    return f"{quote(layout.names[firm])} ({show(dates[0])} to {show(dates[-1])})"
