"""A backtest's plan: its origins, and what was known at each."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from service.models.model import Model
from service.models.operations.groups import Group
from service.models.operations.months import (
    add_months,
    add_years,
    as_moment,
    cell,
    from_cell,
    last_by,
    month_end,
    up_to,
)
from service.models.operations.outcomes import Outcomes, name_key
from service.models.operations.planning import overall_moments, plan_fits, within
from service.models.shared.backtesting import Period
from service.models.shared.inputs import Inputs
from service.runtime.settings import Settings
from service.schemas.backtests import BacktestRequest
from service.schemas.data import Role, Selection
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.store.pieces import Plan, PlannedFit
from service.tables.core.columns import BLANK, DAY
from service.tables.core.table import Table, listing
from service.tables.selection.by_role import known_at, select
from service.tables.selection.sample import Sample


def plan_backtest(
    model: Model,
    request: BacktestRequest,
    table: Table,
    attached: Mapping[str, Any],
    settings: Settings,
) -> Plan:
    overall = overall_moments(model, request, table, settings)
    origins = _Origins(model, request, overall, attached.get("outcomes"))

    def prepare(fit: PlannedFit, part: Table) -> object:
        return prepare_origin(model, request, fit, origin_request(model, request, fit), part)

    plan = plan_fits(model, request, table, overall, settings, adjust=origins.of, prepare=prepare)
    warnings = list(origins.check_outcomes())
    if not plan.fits:
        raise ProblemError(
            "no_fits", "No fit can run. Every name is in default by the end of its first window."
        )
    return replace(plan, warnings=warnings)


def period_of(request: BacktestRequest, fit: PlannedFit) -> Period:
    origin = from_cell(fit["end"])
    return Period(origin, add_years(origin, request.horizon), request.horizon)


def origin_request(model: Model, request: BacktestRequest, fit: PlannedFit) -> Any:
    calibrate = within(request.calibrate, fit, "start", "end")
    if model.events and getattr(calibrate, "until", ...) is None:
        # The origin is known to have been observed, though the last event may be older.
        return calibrate.model_copy(update={"until": calibrate.data.end})
    return calibrate


def prepare_origin(
    model: Model, request: BacktestRequest, fit: PlannedFit, calibrate: Any, table: Table
) -> tuple[Table, Inputs]:
    """The rows that were known at one origin, and the inputs of its `origin_request` from them."""
    if model.backtest.reads_no_later_row:
        # The cause of a refusal may lie in the later rows, so it is tried again without them.
        with suppress(ProblemError):
            return table, model.prepare(calibrate, table)
    if model.backtest.known:
        known = model.backtest.known(request.calibrate, table, period_of(request, fit))
    else:
        known = known_at(table, request.data, from_cell(fit["end"]))
    return known, model.prepare(calibrate, known)


def _whole(table: Table, data: Selection, roles: Sequence[Role]) -> Sample:
    """All the rows, read for their time and these roles alone."""
    wanted = ("date", "time", *(role.name for role in roles))
    plain = Selection(
        roles={role: header for role, header in data.roles.items() if role in wanted},
        time_units={role: unit for role, unit in data.time_units.items() if role in wanted},
        periods_per_year=data.periods_per_year,
    )
    return select(table, plain, roles).whole()


@dataclass
class _Origins:
    """Makes origins of each group's windows, and keeps the names that it has met."""

    model: Model
    request: BacktestRequest
    overall: np.ndarray
    outcomes: Outcomes | None
    # Each name's first moment.
    firsts: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        request = self.request
        # Up to when the outcomes are known.
        self.until = self.overall[-1]
        if (until := getattr(request.calibrate, "until", None)) is not None:
            until = as_moment(until, self.overall, "until")
            self.until = until if request.data.end is None else min(until, self.until)
        if request.outcomes and request.outcomes.end is not None:
            self.until = as_moment(request.outcomes.end, self.overall, "outcomes.end")
        defaults = self.outcomes.defaults.values() if self.outcomes else ()
        if any(isinstance(x, np.datetime64) != (self.overall.dtype == DAY) for x in defaults):
            needed = "dates such as 2008-12-31" if self.overall.dtype == DAY else "years"
            raise ProblemError(
                "invalid_value", f"With this data, default_date of outcomes must hold {needed}."
            )

    def of(self, fits: list[PlannedFit], group: Group) -> list[PlannedFit]:
        name = self._sole_name(fits[0], group.table)
        fits = list({fit["end"]: fit for fit in map(self._at_origin, fits)}.values())
        ends = [from_cell(fit["end"]) for fit in fits]
        for fit, origin, following in zip(fits, ends, [*ends[1:], None], strict=True):
            if "error" in fit:
                continue
            if following is None:
                following = add_months(origin, self.request.window.step_months)
            fit["name"], fit["ended"] = name, self._ended(period_of(self.request, fit).end)
            fit["next"] = cell(following) if self._ended(following) else None
        if self.outcomes is None or (default := self.outcomes.of(name)) is None:
            return fits
        alive = (end is None or not up_to(default, end) for end in ends)
        return [fit for fit, kept in zip(fits, alive, strict=True) if kept]

    def check_outcomes(self) -> Iterator[Notice]:
        if (outcomes := self.outcomes) is None:
            return
        firsts = {name_key(name): first for name, first in self.firsts.items()}
        unmatched = [key for key in outcomes.defaults if key not in firsts]
        # Where the request picks some of a file's names, the others' outcomes are no mistake.
        if unmatched and len(unmatched) == len(outcomes.defaults) and not self.request.data.where:
            raise ProblemError(
                "outcomes_match_no_name",
                f"No name of outcomes is in the data. The outcomes have {outcomes.named(unmatched)}"
                f", and the data has {listing(self.firsts)}. Check outcomes.roles.name and "
                "group_by.",
            )
        if unmatched:
            yield Notice(
                code="outcomes_unmatched",
                message=f"These names of outcomes are not in the data, and their defaults are not "
                f"scored: {outcomes.named(unmatched)}.",
            )
        if early := [k for k, x in outcomes.defaults.items() if k in firsts and x <= firsts[k]]:
            yield Notice(
                code="default_before_data",
                message=f"In default before their data begins, and so never forecast: "
                f"{outcomes.named(early)}.",
            )

    def _at_origin(self, fit: PlannedFit) -> PlannedFit:
        """All groups share an origin, though one's last sample may be a few days older."""
        if "error" in fit or self.model.events:
            return fit
        end, listed = from_cell(fit["end"]), self.request.window.ends
        bound = month_end(end)
        if listed == "last":
            bound = self.overall[-1]
        elif listed:
            bounds = (as_moment(moment, self.overall, "window.ends") for moment in listed)
            bound = min(moment for moment in bounds if up_to(end, moment))
        return fit | {"end": cell(last_by(self.overall, bound))}

    def _ended(self, end: Any) -> bool:
        """A period of samples has also ended if only a weekend is left of it."""
        if up_to(end, self.until):
            return True
        closes = self.overall.dtype == DAY and not self.model.events
        return bool(closes and np.busday_count(self.until + 1, end + 1) == 0)

    def _sole_name(self, fit: PlannedFit, part: Table) -> str | None:
        """The name of a group that is one firm or series."""
        group = fit["group"]
        if fit["start"] is None and fit["end"] is None:
            self.firsts |= {group: self.overall[0]} if group else {}
            return group
        firsts = self._first_moments(part)
        if len(firsts) > 1:
            self.firsts |= firsts
            return None
        names = [name for name in (group, *firsts) if name]
        if self.outcomes and not names and len(self.outcomes.names) == 1:
            names = list(self.outcomes.names.values())
        in_outcomes = [x for x in names if self.outcomes and self.outcomes.of(x) is not None]
        name = next(iter(in_outcomes or names), None)
        if name:
            self.firsts[name] = _whole(part, self.request.data, ()).moments[0]
        return name

    def _first_moments(self, part: Table) -> dict[str, Any]:
        sample = _whole(part, self.request.data, self.model.name_roles)
        if not sample.has("name"):
            return {}
        names = sample.text("name")
        codes, places = np.unique(names.codes, return_index=True)
        pairs = zip(codes.tolist(), sample.moments[places], strict=True)
        return {names.labels[code]: first for code, first in pairs if code != BLANK}
