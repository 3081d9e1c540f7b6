"""Puts the page, the API and the guard together, and gives every failure one shape."""

import mimetypes
from importlib.metadata import version
from pathlib import Path

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp

from runcard.errors import QueryError, RuncardError
from runcard.output.exports import MissingIdsError
from runcard.web.guard import Guard
from runcard.web.review import BusyError, ConflictError, NotFoundError, Review
from runcard.web.routes import router
from runcard.web.views import Failure

_STATIC = Path(__file__).with_name("static")
_STATUSES: dict[type[Exception], int] = {NotFoundError: 404, BusyError: 409, ConflictError: 412}
_UNUSABLE = 422
# The Windows registry may give scripts the type text/plain, which a browser refuses to run.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def create_app(review: Review) -> ASGIApp:
    app = FastAPI(
        title="runcard",
        version=version("runcard"),
        summary="One department's documents, profile and plan.",
        openapi_url="/api/openapi.json",
        docs_url=None,  # Both of these pages load their scripts from the internet.
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.review = review
    app.include_router(router, prefix="/api", responses={"4XX": {"model": Failure, "description": "Refused."}})
    app.add_api_route("/", lambda: FileResponse(_STATIC / "index.html"), include_in_schema=False)
    for ending, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, ending)
    app.mount("/static", StaticFiles(directory=_STATIC))
    for kind in (RuncardError, RequestValidationError, HTTPException, Exception):
        app.add_exception_handler(kind, _refuse)
    return Guard(app)


async def _refuse(_: Request, error: Exception) -> JSONResponse:
    status, failure = _STATUSES.get(type(error), _UNUSABLE), Failure(error=str(error))
    if isinstance(error, QueryError):
        failure.choices = error.choices
    elif isinstance(error, MissingIdsError):
        failure.profile_lines = error.profile_lines
    elif isinstance(error, RequestValidationError):
        problem = error.errors()[0]
        failure.error = f"{'.'.join(map(str, problem['loc']))}: {problem['msg']}."
    elif isinstance(error, HTTPException):
        status, failure.error = error.status_code, error.detail
    elif not isinstance(error, RuncardError):
        status, failure.error = 500, f"A fault in runcard stopped this: {error!r}. Your saved work is kept."
    return JSONResponse(failure.model_dump(), status)
