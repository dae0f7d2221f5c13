"""Between the fields of a request and the engine's objects."""

import numpy as np

from service.models.cds_index.inputs import CdsIndexInputs
from service.models.cds_index.parameters import CdsIndexParameters, CdsIndexTerms
from workers.engines.cds_index.economy import Economy
from workers.engines.cds_index.pricing import Index
from workers.engines.cds_index.quotes import Quotes
from workers.engines.common.arrays import Vector


def economy_of(parameters: CdsIndexParameters) -> Economy:
    return Economy(
        np.array(parameters.switching, float),
        np.array(parameters.intensities, float),
        parameters.signal,
    )


def deviations_of(parameters: CdsIndexParameters, terms: CdsIndexTerms) -> Vector | None:
    """The size of each maturity's pricing errors, and 0 for the anchor; None if not given."""
    if parameters.pricing_errors is None:
        return None
    given = {column: parameters.pricing_errors[column] for column in terms.noisy_columns}
    return np.array([given.get(column, 0.0) for column in terms.curve])


def index_of(terms: CdsIndexTerms) -> Index:
    return Index(
        size=terms.portfolio_size,
        recovery=terms.recovery,
        maturities=np.array(list(terms.curve.values()), float),
        risk_premiums=np.array(terms.risk_premiums, float),
        anchor=terms.anchor,
        rate=terms.rate,
    )


def quotes_of(terms: CdsIndexTerms, inputs: CdsIndexInputs) -> Quotes:
    return Quotes(index_of(terms), inputs.spreads, inputs.steps, inputs.defaults, inputs.counted)


def pricing_error_name(column: str) -> str:
    """The name of the estimate of a column's pricing errors."""
    return f"pricing_error[{column}]"
