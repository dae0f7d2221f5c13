"""The models that the service offers."""

import pkgutil
from importlib import import_module

from service.schemas import models
from service.schemas.model import Model

_ENTRIES: list[Model] = [
    import_module(f"{models.__name__}.{module.name}").MODEL
    for module in pkgutil.iter_modules(models.__path__)
]

MODELS = {model.name: model for model in _ENTRIES}
