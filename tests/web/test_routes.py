"""The routes, in this process."""

import json
import os
import subprocess
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import studio
from studio.files.document import catalogue, examples
from studio.store.log import fingerprint
from studio.tasks.linkage.limits import LIMITS
from studio.web import searches
from studio.web.app import STATIC
from tests.support import simulate
from tests.web.client import page_client
from tests.web.driving import served

MOVING = [entry for entry in catalogue() if entry["command"] != "mobility"]


@pytest.fixture
def client():
    return page_client()


def read(client, sheet, **changes):
    return client.post("/api/sheet", json=sheet | {"changes": changes}).json()


def test_every_example_opens_as_the_command_reads_it_and_has_a_picture(client):
    assert set(json.loads((STATIC / "gallery.json").read_text())) == {
        entry["name"] for entry in MOVING if examples()[entry["name"]].parent.name != "papers"
    }
    for entry in MOVING:
        answer = read(client, client.get(f"/api/examples/{entry['name']}").json())
        assert not answer["fault"] and answer["form"]
        if entry["command"] == "run":
            assert answer["fingerprint"] == fingerprint(studio.load_problem(entry["name"]))


def test_a_fault_names_its_field_or_its_line(client):
    sheet = client.get("/api/examples/walking-leg").json()
    answer = read(client, sheet, constraints={"link_length": [9, 2]})
    fields = [field["path"] for group in answer["form"] for field in group["fields"]]
    assert answer["fault"]["path"] == ["constraints", "link_length"]
    assert {limit.key for limit in LIMITS if limit.schema} - {path[-1] for path in fields} == {
        "pivot_box"
    }
    assert read(client, sheet, space=[{"keep": "in", "box": [[0, 1]] * 2}])["fault"]["path"] == [
        "space",
        0,
        "keep",
    ]
    assert read(client, sheet | {"text": "a = 1\nb = ["})["fault"]["line"] == 2


@pytest.mark.parametrize("value", [3, "text", [1], [{"a": 1}], {"a": [1]}])
def test_any_content_gets_a_fault_and_no_failure(client, value):
    for name in "parcel-lift", "delta-sizing", "hatch":
        sheet = client.get(f"/api/examples/{name}").json()
        for key in tomllib.loads(sheet["text"]):
            answer = read(client, sheet, **{key: value})
            assert tomllib.loads(answer["text"])[key] in (value, *np.atleast_1d(value)[:1])


def test_a_dragged_pin_is_under_the_hand_and_its_error_is_true(client):
    run = studio.run("closed-path-18", trials=32)
    drawing = run["best"]["mechanism"]
    at = simulate(drawing, [100.0])[0]
    to = at["P"][0] + 0.02 - 0.03j
    hand = {"created": run["created"], "trial": run["best"]["trial"], "point": "P", "at": 100}
    moved = client.post("/api/runs/1/drag", json=hand | {"to": [to.real, to.imag]}).json()[
        "solution"
    ]
    now = simulate(moved["mechanism"], [100.0])[0]
    assert [now[name][0] for name in "ABCDP"] == pytest.approx(
        [*(at[name][0] for name in "ABCD"), to]
    )
    target = studio.load_problem("closed-path-18").target
    misses = simulate(moved["mechanism"], target.inputs)[0]["P"] - target.points
    assert moved["objective"] == pytest.approx(np.sum(abs(misses) ** 2))


@pytest.mark.parametrize("name", ["crank-rocker", "jansen-leg", "boom", "delta", "3-ppr"])
def test_a_drawing_answers_the_problem_that_is_made_from_it(client, name):
    sheet = client.post("/api/sheet/tuning", json=client.get(f"/api/examples/{name}").json()).json()
    Path(sheet["name"]).write_text(sheet["text"])
    best = studio.run(sheet["name"], trials=1)["best"]
    assert best["feasible"] and best["metrics"].get("rms_error", 0) < 0.01


def test_the_list_of_runs_agrees_with_the_library(client):
    studio.run("log-scale", trials=16, tags=["a, b", "c"])
    studio.refit(1, "log-scale")
    listed, keys = (
        client.get("/api/runs").json()[::-1],
        ("run", "objective", "feasible", "tags", "status"),
    )
    assert [[run[key] for key in keys] for run in listed] == [
        [run[key] for key in keys] for run in studio.runs()
    ]
    assert [run["start_from"] for run in listed] == [None, 1]
    pages = [
        client.get("/api/runs/1/trials", params={"skip": skip, "count": 9}).json()
        for skip in (0, 9)
    ]
    assert pages[0]["rows"] + pages[1]["rows"] == studio.trials(1, sort="objective")
    assert [page["has_more"] for page in pages] == [True, False]


def test_a_pasted_table_is_read_as_a_file_is(client):
    sheet = client.get("/api/examples/new-path").json()
    pasted = client.post(
        "/api/sheet/table", json={"sheet": sheet, "table": "y\tx\n1,5\t0\n2\t3,25\n9\t7\n"}
    )
    assert pasted.json()["record"]["target"]["points"] == [[0, 1.5], [3.25, 2], [7, 9]]
    refused = client.post("/api/sheet/table", json={"sheet": sheet, "table": "no numbers"})
    assert refused.json()["error"].startswith("The table: has no rows") and not list(
        Path().iterdir()
    )


def test_saves_at_the_same_time_lose_nothing(client):
    def save(name, text, replaces):
        answer = client.put("/api/files", json={"name": name, "text": text, "replaces": replaces})
        return answer.json()["saved"]

    names = [f"{k}.toml" for k in range(4)]
    with ThreadPoolExecutor(4) as pool:
        for turn in range(25):
            texts = [f"turn = {turn}\nfile = {k}\n" for k in range(4)]
            olds = [Path(name).read_text() if turn else None for name in names]
            assert all(pool.map(save, names, texts, olds))
            assert [Path(name).read_text() for name in names] == texts
            # Of four rivals for one file, one wins, and the others are asked.
            rivals = [f"rival = {k}\n" for k in range(4)]
            won = list(pool.map(save, names[:1] * 4, rivals, texts[:1] * 4))
            assert sum(won) == 1 and Path(names[0]).read_text() == rivals[won.index(True)]
    assert sorted(file.name for file in Path().iterdir()) == names


def test_a_download_and_a_pasted_table_write_nothing_in_the_folder(client):
    sheet = client.get("/api/examples/crank-rocker").json()
    os.utime(".", ns=(0, 0))  # an administrator could write to a read-only one
    assert b"<svg" in client.post("/api/export", json={"source": sheet, "format": "svg"}).content
    pasted = {"sheet": client.get("/api/examples/new-path").json(), "table": "1 2\n3 4\n5 9"}
    assert client.post("/api/sheet/table", json=pasted).status_code == 200
    assert Path().stat().st_mtime_ns == 0


@pytest.mark.slow
def test_the_runs_of_a_read_only_database_are_served():
    studio.run("log-scale", trials=16)
    Path("runs/studio.db").chmod(0o444)
    with served() as server:
        assert server.client.post("/api/export", json={"source": 1, "format": "dxf"}).is_success


def test_on_windows_a_search_gets_a_process_group_of_its_own(monkeypatch):
    options = {}
    monkeypatch.setattr(searches.sys, "platform", "win32")
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    monkeypatch.setattr(subprocess, "Popen", lambda _, **given: options.update(given))
    searches._Process()
    assert options["creationflags"] == 0x200 and "start_new_session" not in options


def test_a_lone_table_is_offered_as_a_list_so_that_adding_to_it_loses_nothing(client):
    text = 'task = "path"\n[space]\nkeep = "inside"\n[loads]\npoint = "output"\n'
    record = read(client, {"name": "a.toml", "text": text})["record"]
    assert (record["space"], record["loads"]) == ([{"keep": "inside"}], [{"point": "output"}])
