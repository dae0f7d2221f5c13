"""A job's result, with its tables as frames."""

import html
import inspect
import warnings
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from .errors import CautionWarning, UnreliableWarning
from .flows import Bound, Flow, M, call, drive
from .frames import Columns, Library, installed_library, to_frame
from .records import FilePath, save
from .session import Session
from .summary import summary_text

_CATEGORIES = {"caution": CautionWarning, "unreliable": UnreliableWarning}
_ESTIMATE = ("name", "value", "std_error", "lower", "upper", "at_bound", "identified")


class Tables(Mapping[str, Any]):
    """Frames by name. Each is made when it is first asked for."""

    def __init__(self, tables: Mapping[str, Columns], library: Library) -> None:
        self._tables, self._library = tables, library
        self._frames: dict[str, Any] = {}

    def __getitem__(self, name: str) -> Any:
        if name not in self._tables:
            raise KeyError(f"There is no table {name!r}. There are: {', '.join(self) or 'none'}.")
        if name not in self._frames:
            self._frames[name] = to_frame(self._tables[name], self._library)
        return self._frames[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __repr__(self) -> str:
        return f"Tables({', '.join(self)})"


class Result(Bound[M]):
    """What a job computed. It can be the `parameters` or the `data` of another call."""

    def __init__(self, session: Session, job: dict[str, Any], library: Library | None) -> None:
        super().__init__(session)
        # The job, with its result, as the HTTP API gives it.
        self.document = job
        self.job_id: str = job["id"]
        self.kind: str = job["kind"]
        result = job["result"]
        self.parameters: dict[str, Any] = result["parameters"]
        self.summary: dict[str, Any] = result["summary"]
        self.fit: dict[str, Any] | None = result["fit"]
        # Each has a `code`, a `message` and a `severity`.
        self.warnings: list[dict[str, str]] = result["warnings"]
        self.provenance: dict[str, Any] = result["provenance"]
        self.library: Library = session.frames or library or installed_library()
        self.tables = Tables(result["tables"], self.library)

    @cached_property
    def estimates(self) -> Any:
        """A frame of each estimate's value, standard error and interval; in pandas, by name."""
        rows = self.document["result"]["estimates"]
        frame = to_frame({part: [row[part] for row in rows] for part in _ESTIMATE}, self.library)
        return frame.set_index("name") if self.library == "pandas" else frame

    @call
    def save_report(self, path: FilePath) -> Flow[Path]:
        """Writes the HTML report."""
        return save(self._session, path, "jobs", self.job_id, "report")

    @call
    def save_workbook(self, path: FilePath) -> Flow[Path]:
        """Writes the whole result as an Excel workbook."""
        return save(self._session, path, "jobs", self.job_id, "workbook.xlsx")

    def __repr__(self) -> str:
        return summary_text(self.document)

    def _repr_html_(self) -> str:
        """The report, in a frame that keeps its styles apart from the notebook's."""
        flow = self._session.send("GET", "jobs", self.job_id, "report", retry=False)
        page = html.escape(drive(flow, self._session.http).text)
        return f'<iframe sandbox srcdoc="{page}" style="width:100%;height:48em;border:0"></iframe>'


def warn_of(result: Result[Any]) -> None:
    """Repeats each caution, and each unreliable number, as a warning at the caller's line."""
    for notice in result.warnings:
        if category := _CATEGORIES.get(notice.get("severity", "")):
            warnings.warn(f"{notice['message']} ({notice['code']})", category, _depth_of_caller())


def _depth_of_caller() -> int:
    frame, depth = inspect.currentframe(), 0
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, depth = frame.f_back, depth + 1
    return depth
