"""What happens around every request: an id, the check of access, and a line in the log."""

import logging
import re
import secrets
import time
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from service.routes.protocol.access import Access
from service.routes.protocol.adapting import own_path, plain_request, under_prefix, without_body
from service.routes.protocol.compression import compressing
from service.routes.protocol.replies import problem_reply
from service.runtime import logs
from service.runtime.settings import Settings
from service.schemas.problems import ProblemError

_REQUEST_ID = re.compile(r"[\w.:-]{1,128}", re.ASCII)
# Machines ask these every few seconds, so they are logged at level debug.
_PROBES = ("/healthz", "/readyz", "/metrics")

logger = logging.getLogger("service.requests")


class Gate:
    """ASGI middleware. It leaves the request's owner in `request.state.owner`."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._compressing = app, compressing(app)
        self._access = Access(settings)
        self._prefix = urlsplit(settings.public_url or "").path

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started, headers = time.monotonic(), Headers(scope=scope)
        request_id = headers.get("x-request-id", "")
        if not _REQUEST_ID.fullmatch(request_id):
            request_id = secrets.token_hex(8)
        logs.request_id.set(request_id)
        logs.job_id.set(None)
        state = scope.setdefault("state", {})
        path, status = own_path(scope["path"], self._prefix), None
        if scope["method"] == "HEAD":
            send = without_body(send)

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                own = under_prefix(message.get("headers", []), self._prefix)
                message["headers"] = [*own, (b"x-request-id", request_id.encode())]
            await send(message)

        try:
            state["owner"] = self._access.owner(path, headers)
            await self._compressing(plain_request(scope, self._prefix), receive, send_marked)
        except Exception as error:
            refusal = error if isinstance(error, ProblemError) else _fault(request_id)
            if status is None:
                await problem_reply(refusal.problem)(scope, receive, send_marked)
        fields = {
            "method": scope["method"],
            "path": path[:200],
            "status": status,
            "owner": state.get("owner") or None,
            "seconds": round(time.monotonic() - started, 4),
        }
        level = logging.DEBUG if path in _PROBES else logging.INFO
        logger.log(level, "Request answered", extra={"fields": fields})
        return None


def _fault(request_id: str) -> ProblemError:
    logger.exception("A request failed unexpectedly")
    detail = f"The service met a fault of its own. Its log has it under request id {request_id}."
    return ProblemError("internal_error", detail, status=500)
