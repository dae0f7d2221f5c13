"""Finds the header among the first rows of a grid, below any titles."""

import re
from itertools import takewhile

import numpy as np

from service.tables.files.cells.shapes import shape
from service.tables.files.layout.profile import Profile, RowFit, profile_of
from service.tables.meaning.wording import names_dates

Rows = list[list[str]]

# Above a table of two columns, this many rows such as `As of | 2008-12-31` may be titles.
MAX_LABELLED_TITLES = 20
YEAR = re.compile("(?:19|20)[0-9]{2}")


def find_header(
    head: Rows, later: Rows, positions: np.ndarray, header_row: int | None
) -> tuple[Profile, int, int]:
    """The data's profile, and where in `head` the header starts and ends, if it has any rows.

    `head` is the first rows that are not empty, at `positions` of the grid, and `later` a sample of
    the rest. If the user gave `header_row`, `head` starts with it.
    """
    if header_row is None and (across := _dates_across(head)) is not None:
        return profile_of(head[across + 1 :] + later), across, across + 1
    plain = _plain_header(head) if header_row is None else 0 if header_row else None
    profile = profile_of(head[0 if plain is None else plain + 1 :] + later or head)
    fits = [profile.fit(row) for row in head]
    if header_row is not None:
        return profile, 0, _end_of_header(profile, head, 1) if header_row else 0
    if profile.key is None:
        fullest = max(range(len(fits)), key=lambda index: fits[index].filled)
        return profile, fullest, fullest + 1
    last = _last_names(profile, head, fits, plain)
    if last is None:
        titles = len(list(takewhile(lambda fit: not fit.matches, fits)))
        return profile, titles, titles
    first = last
    while (
        first
        and positions[first - 1] == positions[first] - 1
        and not fits[first - 1].keyed
        and _is_upper_header(head[first - 1], profile)
    ):
        first -= 1
    return profile, first, _end_of_header(profile, head, last + 1)


def _dates_across(head: Rows) -> int | None:
    """The first full row, if it ends in dates or in consecutive years and no later row has any."""
    most = max(sum(map(bool, row)) for row in head)
    index = next(index for index, row in enumerate(head) if sum(map(bool, row)) >= most - 1)
    cells = list(filter(None, head[index]))
    ending = list(takewhile(lambda cell: shape(cell) != "text", reversed(cells)))
    years = [int(cell) for cell in ending if YEAR.fullmatch(cell)]
    are_years = len(years) == len(ending) and set(np.diff(years)) in ({1}, {-1})
    if len(ending) < 2 or not (are_years or {shape(cell) for cell in ending} == {"date"}):
        return None
    below = [{shape(cell) for cell in row} for row in head[index + 1 :]]
    if not below or any("date" in shapes for shapes in below):
        return None
    is_title = "number" not in below[0] and any("number" in shapes for shapes in below)
    is_data = sum(bool(YEAR.fullmatch(cell)) for cell in head[index + 1]) >= len(ending)
    return None if (is_title and "missing" not in below[0]) or is_data else index


def _plain_header(head: Rows) -> int | None:
    """The first row of words that is as full as any, but for its corner, if no data is above it."""
    left = int(np.argmax([any(cells) for cells in zip(*head, strict=True)]))
    most = max(sum(map(bool, row)) for row in head)
    for index, row in enumerate(head[:-1]):
        shapes = [shape(cell) for cell in row if cell]
        has_values = "number" in shapes or "date" in shapes
        if not has_values and "text" in shapes and len(shapes) + (not row[left]) >= most:
            return index
        is_labelled = most == 2 and shapes[:1] == ["text"] and index < MAX_LABELLED_TITLES
        if len(shapes) == most and not is_labelled:
            break
    return None


def _last_names(profile: Profile, head: Rows, fits: list[RowFit], plain: int | None) -> int | None:
    """The lowest row above the data that can name the columns."""
    usual = profile.usual_filled(fits) if plain is None else 0
    start = plain or 0
    above = takewhile(lambda index: not _is_data(fits[index], usual), range(start, len(fits)))
    # A header of numbers, such as maturities, has no date where the data has one.
    wide = [index for index in above if _is_wide(fits[index], profile) and not fits[index].keyed]
    wide = [index for index in wide if head[index] not in head[start:index]]
    named = [i for i in wide if not fits[i].matches or names_dates(head[i][profile.key or 0])]
    if plain is not None:
        return max([plain, *(index for index in named if fits[index].filled >= profile.width - 1)])
    fullest = max(wide, key=lambda index: (fits[index].filled, index), default=None)
    if fullest is None or (named and fits[named[-1]].filled + 1 >= fits[fullest].filled):
        return max(named, default=None)
    return max([fullest, *named])


def _is_data(fit: RowFit, usual_filled: int) -> bool:
    return fit.keyed and fit.filled >= usual_filled and fit.matches >= fit.mismatches


def _is_wide(fit: RowFit, profile: Profile) -> bool:
    return 2 * fit.filled >= profile.width + (profile.width > 2)


def _is_upper_header(row: list[str], profile: Profile) -> bool:
    """A title is written in the first column, and an upper header over the later ones."""
    cells = [cell for cell, kind in zip(row, profile.kinds, strict=True) if kind]
    return any(cells[1:]) and (not cells[0] or all(cells) or sum(map(bool, cells)) > 2)


def _end_of_header(profile: Profile, head: Rows, start: int) -> int:
    """Rows of words right below the names, such as units, belong to the header."""
    end = start + len(list(takewhile(lambda row: _is_lower_header(row, profile), head[start:])))
    return end if end < len(head) else start


def _is_lower_header(row: list[str], profile: Profile) -> bool:
    if "date" in profile.kinds and all(cell in ("", "-") for cell in row):
        return True
    fit = profile.fit(row)
    return fit.mismatches > 0 and not (fit.matches or fit.keyed)
