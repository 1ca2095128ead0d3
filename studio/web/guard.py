"""Lets in only the page that was opened with the token, and keeps its reading to one folder."""

import secrets
from pathlib import Path

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from studio.files import limits
from studio.files.text import confinement
from studio.web.encoding import refusal

HOST = "127.0.0.1"
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


class Guard:
    def __init__(self, app: ASGIApp, folder: Path, port: int, token: str) -> None:
        self.app, self.folder, self.token = app, folder, token
        self.hosts = f"{HOST}:{port}", f"localhost:{port}"
        self.cookie = f"studio-{port}"  # browsers share cookies between ports

    def _is_token(self, text: str) -> bool:
        return secrets.compare_digest(text.encode(errors="replace"), self.token.encode())

    def _answer(self, request: Request) -> Response | None:
        """None lets the request through."""
        headers, path = request.headers, request.scope["path"]
        if (host := headers.get("host")) not in self.hosts:
            return refusal("That is not this server's name. Use the address that it printed.", 403)
        is_api = path.strip("/").partition("/")[0] == "api"
        is_foreign = is_api and headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        if is_foreign or headers.get("origin", f"http://{host}") != f"http://{host}":
            return refusal("Another site may not use the studio. Open its own address.", 403)
        if path == "/" and self._is_token(request.query_params.get("token", "")):
            response = RedirectResponse("/", 303)
            response.set_cookie(self.cookie, self.token, httponly=True, samesite="strict")
            return response
        if is_api and not self._is_token(request.cookies.get(self.cookie, "")):
            return refusal(
                "This page has no valid token. Open the address that `studio serve` printed.", 401
            )
        if "transfer-encoding" in headers:
            return refusal("A request must say its length. Send it whole.", 411)
        if int(headers.get("content-length", 0)) > limits.UPLOAD_BYTES:
            most = limits.UPLOAD_BYTES / 1e6
            return refusal(
                f"That is larger than the limit of {most:g} MB. Leave out some of it.", 413
            )
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(HEADERS)
            await send(message)

        confinement.set(self.folder)
        await (self._answer(Request(scope)) or self.app)(scope, receive, send_guarded)
