"""From a job, as `GET /v1/jobs/{id}` gives it, to an HTML report, CSV files and a workbook.

The three functions block, and may be called from any thread. Each loads its libraries when it is
first called, so that the API and the CLI start without them.
"""

from service.reports.exports import table_csv, workbook
from service.reports.page import render_report

__all__ = ["render_report", "table_csv", "workbook"]
