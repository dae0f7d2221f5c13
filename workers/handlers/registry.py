"""Each model's handler."""

from service.models.model import Model
from service.models.registry import MODELS
from workers.handlers.protocol import Handler


def handler(model: Model) -> Handler:
    """Imports it only now, since that compiles its kernels or loads them from the cache."""
    match model.name:
        case "structural":
            from workers.handlers import structural

            return structural
        case "joint-default":
            from workers.handlers import joint_default

            return joint_default
        case "correlated-diffusion":
            from workers.handlers import correlated_diffusion

            return correlated_diffusion
        case "cds-index":
            from workers.handlers import cds_index

            return cds_index
        case "rating-migration":
            from workers.handlers import rating_migration

            return rating_migration
        case "counting-process":
            from workers.handlers import counting_process

            return counting_process
        case "default-hazard":
            from workers.handlers import default_hazard

            return default_hazard
    raise LookupError(model.name)


def warm_up() -> None:
    """Loads every engine, so that no job waits for the compiler."""
    for model in MODELS.values():
        handler(model)
