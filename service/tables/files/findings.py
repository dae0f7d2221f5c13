"""What the steps of one reading share: the options, the limits, and what they have to report."""

from dataclasses import dataclass, field
from typing import Any

from service.runtime.settings import Settings
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError, limit_exceeded
from service.schemas.uploads import ReadOptions

MAX_COLUMNS = 20_000
MAX_WARNINGS_OF_A_KIND = 10
# Before the table is found, a file's size includes this many titles, headers and footers at most.
SPARE_ROWS = 100


@dataclass
class Findings:
    """The options of one reading, and what it has detected and must warn of."""

    options: ReadOptions
    # The fields of `Detected`.
    detected: dict[str, Any] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    # True for a request's own columns, which no option of an upload reaches.
    inline: bool = False

    def warn(self, code: str, message: str) -> None:
        """Adds a warning, unless a wide file has already given many of its kind."""
        if sum(notice.code == code for notice in self.warnings) < MAX_WARNINGS_OF_A_KIND:
            self.warnings.append(Notice(code=code, message=message))

    def ask(self, code: str, doubt: str, options: str, plain_form: str) -> ProblemError:
        """The refusal of something ambiguous, with the options that would settle it."""
        cure = f"Write it as {plain_form}." if self.inline else f"Upload it with {options}."
        return ProblemError(code, f"{doubt} {cure}")


def unreadable_file(detail: str) -> ProblemError:
    """The refusal of bytes that are no table."""
    return ProblemError("unreadable_file", detail)


def check_size(rows: int, columns: int, settings: Settings, spare_rows: int = 0) -> None:
    """Refuses a table past the limits, not counting `spare_rows` that may not be data."""
    if rows - spare_rows > settings.max_rows:
        raise limit_exceeded("rows", rows, "max_rows", settings.max_rows)
    if (rows - spare_rows) * columns > settings.max_cells:
        raise limit_exceeded("cells", rows * columns, "max_cells", settings.max_cells)
    if columns > MAX_COLUMNS:
        raise ProblemError(
            "limit_exceeded",
            f"Too many columns: {columns:,}, and the limit is {MAX_COLUMNS:,}. "
            "Use the long layout, with a row for each name and date.",
            status=413,
        )


def check_unpacked(size: int, settings: Settings) -> None:
    """Refuses a compressed file that unpacks to more than the limit."""
    if size > settings.max_unpacked_bytes:
        raise limit_exceeded(
            "bytes once unpacked", size, "max_unpacked_bytes", settings.max_unpacked_bytes
        )
