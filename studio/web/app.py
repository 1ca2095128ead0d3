"""The routes, the page's files, and errors as messages."""

import mimetypes
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

from studio.core.errors import InputError
from studio.web.encoding import refusal
from studio.web.guard import Guard
from studio.web.routes import designs, drawings, exports, files, machines, runs, searches, sheets
from studio.web.site import Site

STATIC = Path(__file__).parent / "static"
VIEWS = "/", "/design", "/runs", "/runs/{run}", "/runs/{run}/trials", "/compare"


def _explain(request: Request, error: Exception) -> Response:
    if isinstance(error, InputError):
        return refusal(str(error), 400)
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        return refusal(f"{first['loc'][-1]}: won't do. {first['msg']}.", 400)
    return refusal(f"The studio failed: {type(error).__name__}: {error}", 500)


def create_app(site: Site, port: int, token: str) -> Guard:
    mimetypes.add_type("text/javascript", ".js")  # Windows may have it as plain text
    app = FastAPI(openapi_url=None, telemetry={"auto_configure": False})
    app.state.site = site
    for module in sheets, drawings, files, searches, runs, designs, machines, exports:
        app.include_router(module.router, prefix="/api")
    for view in VIEWS:
        app.add_api_route(view, lambda: FileResponse(STATIC / "index.html"))
    app.mount("/static", StaticFiles(directory=STATIC))
    for kind in InputError, RequestValidationError, Exception:
        app.add_exception_handler(kind, _explain)
    return Guard(app, site.folder, port, token)
