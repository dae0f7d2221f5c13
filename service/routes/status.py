"""The routes about the service itself: its models, its health and its metrics."""

from dataclasses import asdict

from fastapi import APIRouter, Request, Response

from service.models.operations import OPERATIONS
from service.models.registry import MODELS
from service.routes.protocol.backend import caller
from service.routes.protocol.exposition import exposition
from service.routes.protocol.replies import answers, file_of, json_reply, problems
from service.runtime.version import __version__
from service.schemas.problems import ProblemError
from service.schemas.resources.status import ModelInfo, ModelList, RoleInfo
from service.store.monitoring import read_counters, read_load, read_memory

_HEALTHY = {"status": "ok", "version": __version__}

router = APIRouter(tags=["service"], default_response_class=Response)


@router.get("/v1/models", responses={200: answers("The models.", "ModelList"), **problems()})
async def list_models() -> Response:
    """The models, with the columns that each asks for."""
    models = [
        ModelInfo(
            name=model.name,
            title=model.title,
            description=model.description,
            roles=[RoleInfo(**asdict(role)) for role in model.roles],
            operations=list(OPERATIONS),
        )
        for model in MODELS.values()
    ]
    return json_reply(ModelList(models=models).model_dump())


@router.get("/healthz", responses={200: answers("The API runs.", "Health")})
async def get_health() -> Response:
    """Answers whenever the API runs, whatever the state of the store."""
    return json_reply(_HEALTHY)


@router.get("/readyz", responses={200: answers("Jobs can run.", "Health"), 503: problems()[503]})
async def get_readiness(request: Request) -> Response:
    """Answers 200 only when the store answers and a warm worker is alive."""
    load = await read_load(caller(request)[0].connection)
    if not all(load.workers.values()):
        raise ProblemError(
            "no_worker", "No worker is ready. Jobs are accepted, and wait for one.", status=503
        )
    return json_reply(_HEALTHY)


@router.get("/metrics", responses={200: file_of("The metrics.", "text/plain"), **problems()})
async def get_metrics(request: Request) -> Response:
    """Prometheus metrics of the whole service. Every API process gives the same."""
    connection = caller(request)[0].connection
    text = exposition(
        await read_load(connection), await read_counters(connection), await read_memory(connection)
    )
    return Response(text, media_type="text/plain; version=0.0.4")
