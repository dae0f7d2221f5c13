"""The FastAPI application."""

from functools import cache
from pathlib import Path

import orjson
from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from service.routes import calibrations, console, datasets, downloads, jobs, status, submissions
from service.routes.protocol.backend import lifespan
from service.routes.protocol.errors import handle_errors
from service.routes.protocol.gate import Gate
from service.runtime.settings import Settings
from service.runtime.version import __version__

# A link to openapi/openapi.json, which a wheel holds as a file.
_DOCUMENT = Path(__file__).with_name("openapi.json")


def create_app() -> FastAPI:
    app = FastAPIOffline(
        title="latent-credit",
        version=__version__,
        redoc_url=None,
        redirect_slashes=False,
        lifespan=lifespan,
        generate_unique_id_function=lambda route: route.name,
        # Otherwise the page sends the document's address to a validator on the internet.
        swagger_ui_parameters={"validatorUrl": None, "defaultModelsExpandDepth": 0},
    )
    app.state.settings = Settings()
    for module in (submissions, jobs, downloads, datasets, calibrations, status, console):
        app.include_router(module.router)
    handle_errors(app)
    app.add_middleware(Gate, settings=app.state.settings)
    app.openapi = cache(lambda: orjson.loads(_DOCUMENT.read_bytes()))  # type: ignore[method-assign]
    return app
