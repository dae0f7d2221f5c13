"""The figures that mean the same in the summaries of several models."""

from service.schemas.results import figure

STRESS_PROBABILITY = figure(
    "Probability of stress",
    "The chance that the regime is now the most stressed one, the last.",
    "percent",
    lead=True,
)
SWITCHES = figure("Switches", "The changes of regime.", "count", lead=True)
EXPECTED_DEFAULTS = figure(
    "Expected defaults", "The mean number of names in default at the horizon.", lead=True
)
EXPECTED_LOSS = figure(
    "Expected loss", "The portfolio's mean loss by the horizon.", "money", lead=True
)
EXPECTED_LOSS_STD_ERROR = figure(
    "Sampling error of the expected loss", "0 where the expected loss is exact.", "money"
)
AS_OF = figure("As of", "The date that the figures describe. Null for data with no dates.", "text")
