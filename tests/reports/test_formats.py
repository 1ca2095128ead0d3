"""A new format takes one file and one registration."""

import json
from pathlib import Path

import pytest

import studio
from studio.reports import formats
from tests.web.client import page_client

WRITER = """
import json

from studio.files.output import save_export


def write(order):
    save_export(order.path, json.dumps(order.view.file()).encode(), order.force)
"""


@pytest.fixture
def _json_format(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("formats")
    (folder / "as_json.py").write_text(WRITER)
    added = formats.Format("JSON", ("json",), "file", "as_json:write")
    monkeypatch.setattr(formats, "__path__", [*formats.__path__, str(folder)])
    formats.FORMATS.append(added)
    yield
    formats.FORMATS.remove(added)


@pytest.mark.usefixtures("_json_format")
def test_the_command_offers_and_writes_a_new_format(cli, capsys):
    with pytest.raises(SystemExit):
        cli("export", "--help")
    assert ".json" in capsys.readouterr().out
    assert ".json" in cli("export", "crank-rocker", "-o", "a.xyz").err
    assert cli("export", "crank-rocker", "-o", "a.json").status == 0
    assert "coupler" in json.loads(Path("a.json").read_text())["links"]


@pytest.mark.usefixtures("_json_format")
def test_the_page_offers_and_writes_a_new_format():
    client = page_client()
    button = {"label": "JSON", "format": "json", "parts": False}
    for name, route in ("crank-rocker", "drawing"), ("stewart", "sheet"):
        sheet = client.get(f"/api/examples/{name}").json()
        assert button in client.post(f"/api/{route}", json=sheet).json()["downloads"]
    written = client.post("/api/export", json={"source": sheet, "format": "json"})
    assert written.json()["manipulator"] == "stewart"


def test_the_page_is_refused_a_format_that_is_not_registered():
    client = page_client()
    sheet = client.get("/api/examples/crank-rocker").json()
    refused = client.post("/api/export", json={"source": sheet, "format": "dfx"})
    assert refused.status_code == 400 and "'dfx' is not known" in refused.json()["error"]


def test_each_run_is_offered_what_its_view_has():
    client = page_client()

    class Parabola(studio.Problem):
        task = "sizing"  # with no problem file, it is custom all the same
        variables = (studio.Variable("x"),)

        def evaluate(self, designs):
            return studio.Evaluation(designs[:, 0] ** 2)

    offered = []
    for problem in "transfer-press", "five-bar-sizing", Parabola():
        run = studio.run(problem, trials=2, workers=1)["run"]
        design = client.get(f"/api/runs/{run}/design", params={"brief": True}).json()
        offered.append({button["format"] for button in design["downloads"]})
    assert offered[2] == {"html", "png", "pdf"}
    assert offered[1] - offered[2] == {"toml", "csv", "gif"}
    assert offered[0] - offered[1] == {"dxf", "svg", "stl", "step"}
    with pytest.raises(studio.InputError, match=r"no mechanism.*Export it as .html, .png or .pdf"):
        studio.export(3, "a.toml")
