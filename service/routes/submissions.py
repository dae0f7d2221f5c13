"""`POST /v1/{model}/{operation}`: one typed route for each kind of job in the registry."""

import hashlib
from typing import Annotated

from fastapi import APIRouter, Header, Request, Response

from service.routes.admission.work import Source, admit
from service.routes.backend import Backend, caller
from service.routes.bodies import read_body
from service.routes.intake import SLIGHT_BYTES, call, take_in
from service.routes.references import fill_in_parameters
from service.routes.replies import answers, problems
from service.routes.waiting import Prefer, job_reply, wait_for_end
from service.schemas import logs
from service.schemas.jobs import ENDED
from service.schemas.kinds import KINDS, Kind
from service.schemas.webhooks import check_webhook
from service.store.jobs import Idempotency, Work
from service.tables.storage import decode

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


def _add_route(kind: Kind) -> None:
    async def submit(
        request: Request,
        prefer: Prefer = None,
        idempotency_key: IdempotencyKey = None,
        webhook: WebhookUrl = None,
    ) -> Response:
        backend, owner = caller(request)
        if webhook is not None:
            check_webhook(webhook, backend.settings)
        content = await read_body(request, backend.settings.max_body_bytes)
        idempotency = state = None
        if idempotency_key is not None:
            digest = await call(len(content) < SLIGHT_BYTES, _digest, kind, webhook, content)
            idempotency = Idempotency(idempotency_key, digest)
            # First, since the retry of an accepted job must succeed even if its dataset has gone.
            state = await backend.jobs.earlier(owner, idempotency)
        state = state or await backend.jobs.submit(
            owner,
            await _work(backend, owner, kind, content),
            request_id=logs.request_id.get(),
            webhook=webhook,
            idempotency=idempotency,
        )
        logs.job_id.set(state["id"])
        state = await wait_for_end(backend, owner, state, prefer)
        reply = await job_reply(backend, state, 200 if state["status"] in ENDED else 202)
        reply.headers["Location"] = f"/v1/jobs/{state['id']}"
        return reply

    router.post(
        kind.path,
        status_code=202,
        name=f"{kind.model.module}_{kind.verb}",
        summary=f"{kind.verb.capitalize()}: {kind.model.title}",
        description=kind.operation.description,
        tags=[kind.model.name],
        response_class=Response,
        responses={
            200: answers("The job ended within the wait.", kind.job_schema),
            202: answers("The job is on disk, and will end. See `Location`.", kind.job_schema),
            **problems(400, 404, 409, 413, 429),
        },
    )(submit)


async def _work(backend: Backend, owner: str, kind: Kind, content: bytes) -> Work:
    body, inline = await take_in(backend, "submission", kind.data_path, content)
    warnings = await fill_in_parameters(backend, owner, kind, body)
    slight = len(content) < SLIGHT_BYTES
    request = await call(slight, kind.validate, body)
    sources = []
    if (data := kind.data(request)) is not None:
        main = Source(decode(inline)) if inline else None
        sources.append(main or await backend.sources.load(owner, str(data.dataset_id)))
        sources += [await backend.sources.load(owner, join.dataset_id) for join in data.join]
    # A few bytes can name a large dataset, or ask for a long list of fits.
    slight &= not (kind.is_campaign or any(source.dataset_id for source in sources))
    return await call(slight, admit, kind, body, request, sources, backend.settings, warnings)


def _digest(kind: Kind, webhook: str | None, content: bytes) -> str:
    digest = hashlib.sha256(f"{kind.name} {webhook}\n".encode())
    digest.update(content)
    return digest.hexdigest()


for _kind in KINDS.values():
    _add_route(_kind)
