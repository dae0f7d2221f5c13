"""The Python client of latent-credit.

    credit = Client()
    fit = credit.structural.calibrate(frame, rate=0.03)
    fit.summary, fit.estimates, fit.tables["path"], fit.warnings

Its imports are relative, since the service's command line holds it under another name.
"""

from .calibrations import Calibration
from .client import AsyncClient, Client
from .datasets import Dataset
from .errors import (
    CautionWarning,
    ConflictError,
    InvalidRequestError,
    JobCancelledError,
    JobFailedError,
    LatentCreditError,
    LatentCreditWarning,
    LimitExceededError,
    NotFoundError,
    UnauthorizedError,
    UnavailableError,
    UnreliableWarning,
)
from .jobs import Job
from .results import Result

__all__ = [
    "AsyncClient",
    "Calibration",
    "CautionWarning",
    "Client",
    "ConflictError",
    "Dataset",
    "InvalidRequestError",
    "Job",
    "JobCancelledError",
    "JobFailedError",
    "LatentCreditError",
    "LatentCreditWarning",
    "LimitExceededError",
    "NotFoundError",
    "Result",
    "UnauthorizedError",
    "UnavailableError",
    "UnreliableWarning",
]
