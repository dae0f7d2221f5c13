"""`rating-migration`: the credit cycle, filtered from rating actions."""

from dataclasses import replace

from service.schemas.data import DATE, NAME, TIME, Role
from service.schemas.model import Model, Operation
from service.schemas.models.rating_migration import examples
from service.schemas.models.rating_migration.charts import CHARTS
from service.schemas.models.rating_migration.parameters import RatingMigrationParameters
from service.schemas.models.rating_migration.requests import (
    RatingMigrationCalibrate,
    RatingMigrationEvaluate,
    RatingMigrationSimulate,
)
from service.schemas.models.rating_migration.summaries import (
    RatingMigrationSimulationSummary,
    RatingMigrationSummary,
)

ISSUER = replace(NAME, required=True)
RATING = Role(
    "rating",
    "text",
    "The rating from this row on, in the symbols of S&P, Moody's, Fitch or DBRS, or of `scale`.",
    synonyms=("credit_rating", "new_rating", "current_rating", "grade"),
)
AGENCY = Role(
    "agency",
    "text",
    "Who gave the rating.",
    required=False,
    synonyms=("rating_agency", "rating_agency_name"),
)

MODEL = Model(
    name="rating-migration",
    title="Rating migration through the credit cycle",
    description="Which regime are ratings in, and what does that do to defaults and bond values?",
    parameters=RatingMigrationParameters,
    roles=(DATE, TIME, ISSUER, RATING, AGENCY),
    calibrate=Operation(
        "Estimate the hidden regimes and their migration rates from rating histories.",
        RatingMigrationCalibrate,
        RatingMigrationSummary,
        examples.CALIBRATE,
    ),
    evaluate=Operation(
        "Migration matrices, default probabilities, bond values and a portfolio's risk.",
        RatingMigrationEvaluate,
        RatingMigrationSummary,
        examples.EVALUATE,
    ),
    simulate=Operation(
        "Draw issuers' rating histories, and the hidden regime behind them.",
        RatingMigrationSimulate,
        RatingMigrationSimulationSummary,
        examples.SIMULATE,
    ),
    charts=CHARTS,
    events=True,
)
