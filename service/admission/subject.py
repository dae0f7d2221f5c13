"""A few words on what a job is about, such as `LEH, 2007-08-31 to 2008-08-29`."""

from contextlib import suppress

from service.models.model import Model
from service.schemas.data import Data
from service.schemas.problems import ProblemError
from service.tables.core.columns import DAY, show
from service.tables.core.table import Table
from service.tables.selection.by_role import names_and_moments

SIMULATED = "Simulated data"
_MOST_NAMES = 3
_LONGEST = 80


def subject_of(table: Table, data: Data, model: Model, file_name: str | None) -> str | None:
    """The names, or else the rows that were chosen or the file's name; and then the dates."""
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
            dates = " to ".join(dict.fromkeys(map(show, moments[[0, -1]])))
    who = ", ".join(names) if len(names) <= _MOST_NAMES else f"{len(names):,} names"
    return ", ".join(part[:_LONGEST] for part in (who or file_name, dates) if part) or None
