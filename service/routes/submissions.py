"""`POST /v1/{model}/{operation}`: one typed route for each kind of job in the registry."""

import hashlib
from typing import Annotated

from fastapi import APIRouter, Header, Request, Response

from service.admission.offloading import SLIGHT_BYTES, call
from service.models.kinds import KINDS, JobKind
from service.routes.protocol.backend import caller, heavy_work
from service.routes.protocol.prefer import Prefer, wait_for_end
from service.routes.protocol.receiving import read_body
from service.routes.protocol.replies import answers, problems
from service.routes.protocol.sending import result_reply
from service.runtime import logs
from service.schemas.checks.webhooks import check_webhook
from service.schemas.resources.jobs import ENDED
from service.store.jobs import Idempotency
from service.store.records import JobDocument

IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=255,
        description="Makes a retry of the same request return the same job.",
    ),
]
WebhookUrl = Annotated[
    str | None,
    Header(alias="Webhook-Url", description="Gets a signed POST when the job ends."),
]

router = APIRouter()


def _add_route(kind: JobKind) -> None:
    async def submit(
        request: Request,
        prefer: Prefer = None,
        idempotency_key: IdempotencyKey = None,
        webhook: WebhookUrl = None,
    ) -> Response:
        backend, _ = caller(request)
        if webhook is not None:
            check_webhook(webhook, backend.settings)
        async with heavy_work(request):
            state = await _accept(request, kind, idempotency_key, webhook)
        logs.job_id.set(state["id"])
        state, result = await wait_for_end(backend, state, prefer)
        reply = await result_reply(request, state, result, 200 if state["status"] in ENDED else 202)
        reply.headers["Location"] = f"/v1/jobs/{state['id']}"
        return reply

    router.post(
        kind.path,
        status_code=202,
        name=f"{kind.model.module}_{kind.operation.name}",
        summary=f"{kind.operation.name.capitalize()}: {kind.model.title}",
        description=kind.contract.description,
        tags=[kind.model.name],
        response_class=Response,
        responses={
            200: answers("The job ended within the wait.", kind.job_schema),
            202: answers("The job is on disk, and will end. See `Location`.", kind.job_schema),
            **problems(400, 404, 409, 413, 429),
        },
    )(submit)


async def _accept(
    request: Request, kind: JobKind, idempotency_key: str | None, webhook: str | None
) -> JobDocument:
    backend, owner = caller(request)
    content = await read_body(request, backend.settings.max_body_bytes)
    idempotency = state = None
    if idempotency_key is not None:
        digest = await call(len(content) < SLIGHT_BYTES, _digest, kind, webhook, content)
        idempotency = Idempotency(idempotency_key, digest)
        # First, since the retry of an accepted job must succeed even if its dataset has gone.
        state = await backend.jobs.earlier(owner, idempotency)
    return state or await backend.jobs.submit(
        owner,
        await backend.admission.work(owner, kind, content),
        request_id=logs.request_id.get(),
        webhook=webhook,
        idempotency=idempotency,
    )


def _digest(kind: JobKind, webhook: str | None, content: bytes) -> str:
    digest = hashlib.sha256(f"{kind.name} {webhook}\n".encode())
    digest.update(content)
    return digest.hexdigest()


for _kind in KINDS.values():
    _add_route(_kind)
