"""The models that the service offers, in the order that it shows them."""

from service.models import (
    cds_index,
    correlated_diffusion,
    counting_process,
    default_hazard,
    joint_default,
    rating_migration,
    structural,
)

_ENTRIES = (
    structural.MODEL,
    joint_default.MODEL,
    correlated_diffusion.MODEL,
    cds_index.MODEL,
    rating_migration.MODEL,
    counting_process.MODEL,
    default_hazard.MODEL,
)

MODELS = {model.name: model for model in _ENTRIES}
ROLES = {model.name: model.roles for model in _ENTRIES}
