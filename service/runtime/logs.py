"""Logs as one JSON object a line, alike in every process."""

import datetime as dt
import logging
import sys
from contextvars import ContextVar

import orjson

# The request and the job that the code now running works for. Every line carries them.
request_id: ContextVar[str | None] = ContextVar("request_id", default=None)
job_id: ContextVar[str | None] = ContextVar("job_id", default=None)

# At level info, these write a line for every task or call, and httpx's would hold webhook URLs.
_TALKATIVE = ("celery", "kombu", "httpx", "httpcore", "matplotlib", "numba", "python_multipart")


class _JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": dt.datetime.fromtimestamp(record.created, dt.UTC),
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": record.process,
            "message": record.getMessage(),
            "request_id": request_id.get(),
            "job_id": job_id.get(),
            "exception": self.formatException(record.exc_info) if record.exc_info else None,
            **getattr(record, "fields", {}),
        }
        known = {name: value for name, value in line.items() if value is not None}
        return orjson.dumps(known, option=orjson.OPT_UTC_Z).decode()


def configure_logging(level: str) -> None:
    """Sends all logs to stderr. A call adds keys to its line with `extra={"fields": {...}}`."""
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_JsonFormatter())
    logging.basicConfig(level=level.upper(), handlers=[handler], force=True)
    logging.captureWarnings(True)
    for name in _TALKATIVE:
        logging.getLogger(name).setLevel(logging.WARNING)
