"""The page's routes, called in this process."""

from pathlib import Path
from types import SimpleNamespace

from fastapi.testclient import TestClient

from studio.web.app import create_app
from studio.web.site import Site


def page_client():
    site = Site(Path.cwd().resolve(), "runs/studio.db", SimpleNamespace(warm=lambda *_: None))
    client = TestClient(create_app(site, 1, "token"), "http://127.0.0.1:1")
    client.get("/?token=token")
    return client
