"""`serve`: the socket, the token and the browser."""

import secrets
import socket
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import uvicorn

from studio.core.errors import InputError, whole
from studio.files.output import remove_leftovers
from studio.store.database import DEFAULT_PATH, Database
from studio.web.app import create_app
from studio.web.guard import HOST
from studio.web.searches import Searches
from studio.web.site import Site

USUAL_PORT = 8642  # a browser keeps the drawing for each port apart


def _listen(port: int | None) -> socket.socket:
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        raise InputError(
            f"port: {port} can't be used ({error.strerror}). Choose another, or 0 for any."
        ) from None


def _check_database(db: str | Path) -> None:
    """In a read-only folder, the runs that are there can still be shown and downloaded."""
    try:
        with Database(db, "create"):
            pass
    except InputError:
        if not Path(db).expanduser().exists():
            raise
        with Database(db):
            pass


def serve(*, port: int | None = None, browser: bool = True, db: str | Path = DEFAULT_PATH) -> None:
    """Serve the page to this machine alone, for the files under this folder, until Ctrl-C."""
    folder = Path.cwd().resolve()
    with _listen(None if port is None else whole("port", port, 0, 65535)) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # else a reply waits 40 ms
        _check_database(db)
        remove_leftovers(folder)
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        address = f"http://{HOST}:{port}/?token={token}"
        with Searches(str(db)) as searches, suppress(KeyboardInterrupt):
            app = create_app(Site(folder, str(db), searches), port, token)
            print(f"Mechanism Studio is at {address}\nPress Ctrl-C to end it.", flush=True)
            if browser:
                threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
            config = uvicorn.Config(
                app,
                log_level="warning",
                ws="none",
                proxy_headers=False,
                timeout_graceful_shutdown=3,
            )
            uvicorn.Server(config).run([listener])
