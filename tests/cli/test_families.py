"""Each layer finds a task's own part through the registry."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import studio
from studio import tasks
from tests.support import example, problem_of
from tests.web.client import page_client

TASK = """
import studio


class Bowl(studio.Problem):
    variables = (studio.Variable("x", -1, 1),)

    def evaluate(self, designs):
        return studio.Evaluation((designs[:, 0] - self.definition["lowest"]) ** 2)


def build(record, folder):
    problem = Bowl()
    problem.definition = record
    return problem
"""


def test_a_task_with_only_its_problem_works_in_every_layer(cli, monkeypatch):
    client = page_client()
    Path("bowl.py").write_text(TASK)
    monkeypatch.setattr(tasks, "__path__", [*tasks.__path__, str(Path.cwd())])
    monkeypatch.setitem(tasks.TASKS, "bowl", tasks.Task("bowl", "bowl"))
    text = 'task = "bowl"\nlowest = 0.25\n'
    Path("a.toml").write_text(text)
    assert ["x", "0.25"] in map(str.split, cli("run", "a.toml", "--trials", 1).out.splitlines())
    assert studio.refit(1, "a.toml")["task_family"] == "bowl"
    assert list(studio.figures(1)) == ["convergence"]
    sheet = client.post("/api/sheet", json={"name": "a.toml", "text": text}).json()
    assert (sheet["fault"], sheet["form"], sheet["record"]) == (None, [], tomllib.loads(text))


def test_a_fault_in_a_familys_own_part_is_not_hidden(monkeypatch):
    Path("broken_linkage.py").write_text("import no_such_library")
    monkeypatch.syspath_prepend(Path.cwd())
    with pytest.raises(ModuleNotFoundError, match="no_such_library"):
        tasks.family_part("broken_{}", "linkage", "anything")


@pytest.mark.parametrize(("name", "is_weighted"), [("double-dwell", True), ("log-scale", False)])
def test_a_task_tells_from_its_definition_whether_it_is_weighted(name, is_weighted):
    problem = problem_of(example(name))
    assert tasks.TASKS[problem.task].is_weighted(problem.definition) is is_weighted


def test_showing_a_run_loads_no_task_and_no_large_library():
    studio.run("transfer-press", trials=1, workers=1)
    code = "import sys; from studio.cli import main; main(['show', '1']); print(*sys.modules)"
    shown = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "Cycle" in shown
    assert not {"numba", "matplotlib", "scipy", "studio.tasks.slider_rocker"} & set(shown.split())
