"""The report's style sheet, and the name under which a Content-Security-Policy allows it."""

import base64
import hashlib
from importlib.resources import files

STYLE = (files("service.reports") / "templates" / "report.css").read_text(encoding="utf-8")
STYLE_SOURCE = f"'sha256-{base64.b64encode(hashlib.sha256(STYLE.encode()).digest()).decode()}'"
