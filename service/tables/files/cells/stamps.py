"""Takes the date of a time stamp: as written, or in the zone that the upload names."""

from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.schemas.problems import ProblemError
from service.tables.core.columns import DAY
from service.tables.core.table import quote
from service.tables.files.cells.date_forms import TIME_OF_DAY
from service.tables.files.cells.grid import Cells, holds_any, only, spread
from service.tables.files.findings import Findings

_SAMPLE_STAMPS = 500
_UTC = ("Z", "+00:00", "+0000", "+00")
# Midnight east of Greenwich is this late, or later, on the day before in UTC.
_EARLIEST_MIDNIGHT = np.timedelta64(11, "h")


def without_times(header: str, text: pa.Array, findings: Findings) -> pa.Array:
    """Written dates without their times of day."""
    if not holds_any(text, ":"):
        return text
    sample = Cells(text).sample(_SAMPLE_STAMPS)
    is_utc = all(cell.endswith(_UTC) for cell in sample)
    # Only stamps with an offset can be cast to a zone.
    with suppress(pa.ArrowInvalid):
        if findings.options.time_zone:
            stamps = only(text, Cells(text).filled()).cast(pa.timestamp("ns", "UTC"))
            return pa.array(days_of(header, stamps, findings)).cast(pa.string()).fill_null("")
        if is_utc:
            _doubt_utc(
                header, pa.array(sample).cast(pa.timestamp("ns", "UTC")).to_numpy(), findings
            )
    dates = pc.replace_substring_regex(text, TIME_OF_DAY, "")
    if pc.count_distinct(dates).as_py() < pc.count_distinct(text).as_py():
        _warn_of_times(header, findings)
    return dates


def days_of(header: str, stamps: pa.Array | pa.ChunkedArray, findings: Findings) -> np.ndarray:
    """The dates of typed stamps. One with no zone is taken as UTC if the upload names a zone."""
    zone = findings.options.time_zone or stamps.type.tz
    try:
        local = (
            pc.local_timestamp(stamps.cast(pa.timestamp(stamps.type.unit, zone)))
            if zone
            else stamps
        )
    except pa.ArrowInvalid as error:
        raise ProblemError(
            "invalid_request", f"time_zone: {quote(zone)} is not a zone, as Europe/Berlin is."
        ) from error
    local = local.to_numpy(zero_copy_only=False)
    if zone in ("UTC", "+00:00", "Etc/UTC") and not findings.options.time_zone:
        _doubt_utc(header, spread(local[~np.isnat(local)], _SAMPLE_STAMPS), findings)
    days = local.astype(DAY)
    if len(np.unique(days)) < len(np.unique(local)):
        _warn_of_times(header, findings)
    return days


def _doubt_utc(header: str, stamps: np.ndarray, findings: Findings) -> None:
    days = stamps.astype(DAY)
    following = days + np.timedelta64(1, "D")
    is_late = (stamps - days >= _EARLIEST_MIDNIGHT).all()
    if is_late and np.is_busday(following).all() and not np.is_busday(days).all():
        findings.warn(
            "utc_dates",
            f"The column {quote(header)} is stamped late in the day in UTC, on Sundays but never "
            "on Fridays, as local midnights are. Its dates were kept as written. Upload the file "
            "with time_zone set, such as Europe/Berlin.",
        )


def _warn_of_times(header: str, findings: Findings) -> None:
    findings.warn(
        "times_dropped",
        f"The column {quote(header)} has times of day, and only its dates were kept. "
        "For steps shorter than a day, give a column `time` in years.",
    )
