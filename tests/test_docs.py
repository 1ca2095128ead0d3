"""Runs the manual: each page's `sh`, `python` and `sql` blocks in order, on small budgets."""

import re
import shlex
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from studio.studies.loop import Loop
from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "runs" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def name_of(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize(
    "page",
    [pytest.param(page, marks=[pytest.mark.slow] * (page.parent.name == "docs")) for page in PAGES],
    ids=name_of,
)
def test_commands_and_code_run(page, cli, monkeypatch):
    drive = Loop.drive

    def briefly(search, ask, tell, budget):
        if budget.seconds < float("inf") and not search.trials:  # trials, so that no clock decides
            problem = ask.__self__.problem
            budget = replace(budget, seconds=600, trials=160 if problem.screens else 2)
        drive(search, ask, tell, budget)

    monkeypatch.setattr(Loop, "drive", briefly)
    names = {}
    for prose, language, code in re.findall(
        r"(.*?)```(\w+)\n(.*?)```", page.read_text(), re.DOTALL
    ):
        if language in ("toml", "csv", "svg"):
            Path(re.findall(rf"`([\w-]+\.{language})`", prose)[-1]).write_text(code)
        elif language == "python":
            exec(code, names)
        elif language == "sql":
            with closing(sqlite3.connect("runs/studio.db")) as database:
                assert database.execute(code).fetchall()
        for line in code.splitlines() * (language == "sh"):
            command, _, file = (
                line.partition(" > ") if not re.search(r'".* > .*"', line) else (line, "", "")
            )
            outcome = cli(*shlex.split(command)[1:])
            assert outcome.status == 0, (line, outcome.err)
            if file:
                Path(file).write_text(outcome.out)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            assert anchor in [
                h.lower().replace(" ", "-")
                for h in re.findall(r"^#+ (.*)", target.read_text(), re.M)
            ]
