"""`rating-migration`: the credit cycle, filtered from rating actions."""

from service.models.model import Contract, Model
from service.models.rating_migration import examples
from service.models.rating_migration.charts import CHARTS
from service.models.rating_migration.inputs import prepare
from service.models.rating_migration.parameters import RatingMigrationParameters
from service.models.rating_migration.requests import (
    RatingMigrationCalibrate,
    RatingMigrationEvaluate,
    RatingMigrationSimulate,
)
from service.models.rating_migration.roles import ROLES
from service.models.rating_migration.summaries import (
    RatingMigrationSimulationSummary,
    RatingMigrationSummary,
)

MODEL = Model(
    name="rating-migration",
    title="Rating migration through the credit cycle",
    description="Which regime are ratings in, and what does that do to defaults and bond values?",
    parameters=RatingMigrationParameters,
    roles=ROLES,
    prepare=prepare,
    calibrate=Contract(
        "Estimate the hidden regimes and their migration rates from rating histories.",
        RatingMigrationCalibrate,
        RatingMigrationSummary,
        examples.CALIBRATE,
    ),
    evaluate=Contract(
        "Migration matrices, default probabilities, bond values and a portfolio's risk.",
        RatingMigrationEvaluate,
        RatingMigrationSummary,
        examples.EVALUATE,
    ),
    simulate=Contract(
        "Draw issuers' rating histories, and the hidden regime behind them.",
        RatingMigrationSimulate,
        RatingMigrationSimulationSummary,
        examples.SIMULATE,
    ),
    charts=CHARTS,
    events=True,
)
