"""Curves with a row for each date and tenor."""

import re

import numpy as np

from service.schemas.problems import ProblemError
from service.tables.core.table import listing, quote
from service.tables.selection.sample import Sample

_TENOR = re.compile(r"(\d+(?:\.\d+)?)[ -]*(?:(m|mo|months?)|y|yrs?|years?)?", re.IGNORECASE)


def rows_at(sample: Sample, years: float) -> Sample:
    """The rows of one tenor."""
    rows = sample.keep(np.isclose(_years(sample), years))
    if not len(rows):
        raise ProblemError(
            "no_rows",
            f"The column {quote(sample.header('tenor'))} holds "
            f"{listing(sample.text('tenor').labels)}, and no tenor of {years:g} years. "
            "Set maturity, and any maturities, to those that it has.",
        )
    rows.require_one_series()
    return rows


def is_long(sample: Sample) -> bool:
    """Whether a date has rows of several tenors."""
    if not sample.has("tenor") or len(sample.grid) == len(sample):
        return False
    return len(sample.text("tenor").labels) > 1


def warn_of_other_tenors(sample: Sample, maturity: float) -> None:
    """For rows that are all read as quotes at `maturity`."""
    if sample.has("tenor") and (other := abs(_years(sample) / maturity - 1) > 0.1).any():
        sample.warn(
            "tenor_differs",
            f"The column {quote(sample.header('tenor'))} holds "
            f"{listing(sample.keep(other).text('tenor').labels)}, but the spreads were read as "
            f"those at maturity, {maturity:g} years. Set maturity to their tenor.",
        )


def _years(sample: Sample) -> np.ndarray:
    """NaN for a cell that is no tenor."""
    text = sample.text("tenor")
    found = (_TENOR.fullmatch(label.strip()) for label in text.labels)
    return text.spread([float(m[1]) / (12 if m[2] else 1) if m else np.nan for m in found], np.nan)
