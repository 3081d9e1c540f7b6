"""Keeps other web sites away from the server, and keeps requests to a sensible size."""

import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from runcard.limits import MAX_FILE_BYTES, MEGABYTE

MAX_JSON_BYTES = 5 * MEGABYTE
UPLOAD_PATH = "/api/documents"

_LOOPBACK = re.compile(r"(?:127\.0\.0\.1|localhost|\[::1])(?::\d+)?", re.I)
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


class Guard:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return
        limit = MAX_FILE_BYTES if scope["path"] == UPLOAD_PATH else MAX_JSON_BYTES
        refusal = _refusal(Headers(scope=scope), limit)
        app = JSONResponse({"error": refusal.detail}, refusal.status_code) if refusal else self._app
        await app(scope, _capped(receive, limit), _with_headers(send))


def _refusal(headers: Headers, limit: int) -> HTTPException | None:
    # A site can point its own name at this machine, but its requests then carry that name as their Host.
    host, length = headers.get("host", ""), headers.get("content-length", "")
    if not _LOOPBACK.fullmatch(host):
        return HTTPException(403, "This server answers only to 127.0.0.1 and localhost.")
    if headers.get("origin") not in (None, f"http://{host}"):
        return HTTPException(403, "This server does not answer other web sites.")
    return _too_large(limit) if length.isdecimal() and int(length) > limit else None


def _too_large(limit: int) -> HTTPException:
    return HTTPException(413, f"That is larger than the limit of {limit // MEGABYTE} MB.")


def _capped(receive: Receive, limit: int) -> Receive:
    """A body sent in chunks states no length beforehand."""
    received = 0

    async def capped() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > limit:
            raise _too_large(limit)
        return message

    return capped


def _with_headers(send: Send) -> Send:
    async def with_headers(message: Message) -> None:
        if message["type"] == "http.response.start":
            MutableHeaders(scope=message).update(_HEADERS)
        await send(message)

    return with_headers
