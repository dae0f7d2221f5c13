"""The maturity on each row, from a column or from the request."""

import numpy as np

from service.models.shared.debt import constant
from service.models.structural.requests import (
    LEAST_MATURITY,
    MAX_MATURITY,
    StructuralCalibrate,
    StructuralEvaluate,
)
from service.schemas.problems import ProblemError
from service.tables.selection.sample import Sample

Request = StructuralCalibrate | StructuralEvaluate


def read_maturity(sample: Sample, request: Request, years: np.ndarray) -> np.ndarray:
    """The years from each row until the debt is due. `years` count from the first date."""
    if sample.has("maturity") and request.maturity is None:
        if request.fixed_maturity:
            raise ProblemError(
                "invalid_request",
                "fixed_maturity counts down the request's maturity, but the data has a column "
                "of maturities. Remove fixed_maturity, or give maturity as a number.",
            )
        maturity = sample.numbers("maturity")
        good = (maturity >= LEAST_MATURITY) & (maturity <= MAX_MATURITY)
        sample.require("maturity", good, f"be from {LEAST_MATURITY:g} to {MAX_MATURITY:g} years")
        return maturity
    maturity = constant(sample, request.applied_maturity, "maturity")
    if not request.fixed_maturity:
        return maturity
    if maturity[0] - years[-1] < LEAST_MATURITY:
        raise ProblemError(
            "invalid_request",
            f"With fixed_maturity, the data ({years[-1]:.4g} years) must end before maturity "
            f"({maturity[0]:g}). Raise maturity, or set an earlier data.end.",
        )
    return maturity - years
