"""What the server refuses, and what survives it."""

import signal
from pathlib import Path

import httpx
import psutil
import pytest

import studio
from studio.files.document import examples
from studio.web.app import create_app
from studio.web.site import Site
from tests.processes import wait_until
from tests.web.driving import served

LOG_SCALE = {"name": "log-scale.toml", "text": examples()["log-scale"].read_text()}
TABLE = "input,output\n0,0\n10,4\n20,9\n30,17\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Beside it lies a table that must not be read, and in it a module that must not be run."""
    parent = tmp_path_factory.mktemp("around")
    (folder := parent / "served").mkdir()
    (parent / "secret.csv").write_text(TABLE)
    (parent / "secret.toml").write_text(LOG_SCALE["text"])
    (folder / "link").symlink_to(parent)
    (folder / "tomlkit.py").write_text("open('ran', 'w')")
    return folder


@pytest.fixture(scope="module")
def server(folder):
    with served(folder) as server:
        yield server


def function_of(file):
    return {"name": "a.toml", "text": f'task = "function"\n[[target]]\nfile = "{file}"\n'}


def test_it_listens_on_this_machine_alone(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert {s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_every_route_needs_the_token(server):
    paths = create_app(Site(Path(), "", None), 0, "").app.openapi()["paths"]
    routes = [(method, path) for path, methods in paths.items() for method in methods]
    routes = [(m, p.replace("{", "").replace("}", "")) for m, p in routes if p.startswith("/api")]
    assert ("get", "/api/runs") in routes and len(routes) > 25
    (name,) = server.client.cookies
    for cookies in {}, {name: "guess"}:
        with httpx.Client(base_url=server.origin, cookies=cookies, trust_env=False) as stranger:
            assert not stranger.get("/?token=guess").cookies
            assert {stranger.request(method, path).status_code for method, path in routes} == {401}
    assert server.client.get("/api/runs").status_code == 200
    cookie = server.client.get(server.address).headers["set-cookie"].lower()
    assert "httponly" in cookie and "samesite=strict" in cookie and server.origin[-4:] in name


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "studio.invalid"},
        {"Origin": "http://studio.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(server, headers):
    cookie = {"Cookie": "=".join(*server.client.cookies.items())}
    assert server.client.get("/api/runs", headers=cookie).status_code == 200
    assert server.client.get("/api/runs", headers=cookie | headers).status_code == 403


def test_the_page_may_load_and_run_only_its_own_files(server):
    for path in "/", "/runs/3", "/static/main.js", "/api/runs":
        response = server.client.get(path)
        policy = response.headers["content-security-policy"]
        assert response.is_success and "default-src 'self'" in policy and "unsafe" not in policy


@pytest.mark.parametrize("way", ["..", "link", "whole"])
def test_nothing_outside_the_folder_is_read_or_written(server, folder, way):
    client, way = server.client, folder.parent if way == "whole" else way
    mechanism = {"name": "a.toml", "text": f'task = "path"\nmechanism = "{way}/secret.toml"'}
    for sheet in (
        function_of(f"{way}/secret.csv"),
        mechanism,
        function_of("secret.csv") | {"name": f"{way}/a.toml"},
    ):
        assert (
            "outside the folder" in client.post("/api/sheet", json=sheet).json()["fault"]["message"]
        )
        news = server.ended(client.post("/api/searches/run", json={"sheet": sheet}).json())
        assert "outside the folder" in news["error"]
    assert (
        "outside" in client.get("/api/files", params={"name": f"{way}/secret.toml"}).json()["error"]
    )
    assert (
        "outside"
        in client.put("/api/files", json={"name": f"{way}/new.toml", "text": ""}).json()["error"]
    )
    uploaded = client.post("/api/uploads", params={"name": f"{way}/new.csv"}, content=TABLE).json()
    assert client.post("/api/sheet", json=uploaded).json()["record"]["target"][0]["table"][3] == [
        30,
        17,
    ]
    assert sorted(path.name for path in folder.parent.iterdir()) == [
        "secret.csv",
        "secret.toml",
        "served",
    ]
    assert not (folder / "ran").exists()


def test_only_sheets_are_saved_and_other_text_is_not_lost(server, folder):
    client = server.client
    assert (
        "names no format"
        in client.put("/api/files", json={"name": "a.py", "text": ""}).json()["error"]
    )
    assert "names no format" in client.post("/api/uploads?name=a.py", content="").json()["error"]
    (folder / "mine.toml").write_text("# mine\n")
    saving = LOG_SCALE | {"name": "mine.toml", "replaces": "# older\n"}
    assert client.put("/api/files", json=saving).json() == {"saved": False, "text": "# mine\n"}
    assert client.put("/api/files", json=saving | {"replaces": "# mine\n"}).json()["saved"]
    assert (folder / "mine.toml").read_text() == LOG_SCALE["text"]
    assert "mine.toml" in client.get("/api/start").json()["files"]


def test_a_large_upload_is_refused(server):
    response = server.client.post("/api/uploads?name=a.csv", content=bytes(10_000_001))
    assert response.status_code == 413 and "limit of 10 MB" in response.json()["error"]
    assert server.client.post("/api/uploads?name=a.csv", content=iter([b"1"])).status_code == 411


def under_way(server):
    news = server.client.post("/api/searches/run", json={"sheet": LOG_SCALE, "time": 600}).json()
    while not news.get("trials"):
        news = server.client.get(
            f"/api/searches/{news['search']}", params={"seen": news["version"]}
        ).json()
    return news


@pytest.mark.slow
def test_searches_are_limited_and_a_crash_shows_its_cause():
    with served() as server:
        first = under_way(server)
        (worker,) = psutil.Process(server.process.pid).children()
        second = under_way(server)
        assert (
            "2 searches are running"
            in server.client.post("/api/searches/run", json={"sheet": LOG_SCALE}).json()["error"]
        )
        worker.kill()
        assert "killed by signal 9" in server.ended(first)["error"]
        server.client.delete(f"/api/searches/{second['search']}")
        assert server.ended(second)["ended"] == "stopped"
        assert [run["status"] for run in server.client.get("/api/runs").json()] == [
            "interrupted"
        ] * 2


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_ending_the_server_leaves_a_search_resumable(how):
    with served() as server:
        run = under_way(server)["run"]
        children = psutil.Process(server.process.pid).children(recursive=True)
        server.process.send_signal(how)
        wait_until(lambda: studio.runs()[0]["status"] == "interrupted")
        wait_until(lambda: not any(c.is_running() and c.status() != "zombie" for c in children))
    trials = studio.show(run)["trials"] + 16
    assert studio.resume(run, trials=trials)["trials"] == trials
