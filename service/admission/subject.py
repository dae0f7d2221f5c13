"""A few words on what a job is about, such as `LEH, 2007-08-31 to 2008-08-29`."""

from collections.abc import Sequence
from contextlib import suppress

from service.models.model import Model
from service.schemas.data import Data
from service.schemas.problems import ProblemError
from service.store.pieces import PlannedFit
from service.tables.core.columns import DAY, show
from service.tables.core.table import Table
from service.tables.selection.by_role import names_and_moments

SIMULATED = "Simulated data"
_MOST_NAMES = 3
_LONGEST = 80


def subject_of(
    table: Table, data: Data, model: Model, file_name: str | None, fits: Sequence[PlannedFit]
) -> str | None:
    """The names, or else the rows that were chosen or the file's name; and then the dates.

    A job of many `fits` is about the dates that they cover, which may be few of the data's.
    """
    chosen = [
        item
        for kept in data.where.values()
        for item in (kept if isinstance(kept, list) else [kept])
    ]
    names = [item if isinstance(item, str) else show(item) for item in chosen]
    dates = None
    # Data that cannot be read is refused later, with the reason.
    with suppress(ProblemError):
        given = {role: data.roles[role] for role in ("name", "date", "time") if role in data.roles}
        plain = data.model_copy(update={"roles": given, "units": {}})
        found, moments = names_and_moments(table, plain, model.name_roles)
        names = list(found) or names
        if moments.dtype == DAY:
            dates = " to ".join(dict.fromkeys(_covered(fits) or map(show, moments[[0, -1]])))
    who = ", ".join(names) if len(names) <= _MOST_NAMES else f"{len(names):,} names"
    return ", ".join(part[:_LONGEST] for part in (who or file_name, dates) if part) or None


def _covered(fits: Sequence[PlannedFit]) -> list[str]:
    """The first and the last date of the fits that can run, unless one of them has no bound."""
    bounds = {fit.get(side) for fit in fits if "error" not in fit for side in ("start", "end")}
    dates = sorted(bound for bound in bounds if isinstance(bound, str))
    return [dates[0], dates[-1]] if dates and None not in bounds else []
