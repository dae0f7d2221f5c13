"""`rating-migration`: the credit cycle, filtered from ratings."""

from service.models.model import Contract, Model
from service.models.rating_migration import examples
from service.models.rating_migration.charts import CHARTS
from service.models.rating_migration.inheritance import inherit
from service.models.rating_migration.inputs import prepare
from service.models.rating_migration.inputs.attached import READERS
from service.models.rating_migration.inputs.outcomes import observe_defaults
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
from service.models.shared.backtesting import Backtesting

MODEL = Model(
    name="rating-migration",
    title="Rating migration through the credit cycle",
    description="Where is the credit cycle, and what does it do to defaults, bonds and provisions?",
    parameters=RatingMigrationParameters,
    roles=ROLES,
    prepare=prepare,
    calibrate=Contract(
        "Estimate the hidden cycle and the migration rates from rating histories or counts.",
        RatingMigrationCalibrate,
        RatingMigrationSummary,
        examples.CALIBRATE,
    ),
    evaluate=Contract(
        "Migration matrices, default probabilities, bond values, and a book's risk and provision.",
        RatingMigrationEvaluate,
        RatingMigrationSummary,
        examples.EVALUATE,
    ),
    simulate=Contract(
        "Draw issuers' rating histories, and the hidden state behind them.",
        RatingMigrationSimulate,
        RatingMigrationSimulationSummary,
        examples.SIMULATE,
    ),
    charts=CHARTS,
    events=True,
    inherit=inherit,
    readers=READERS,
    backtest=Backtesting(baseline="one regime", observe=observe_defaults),
)
