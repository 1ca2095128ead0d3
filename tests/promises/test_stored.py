"""What a release stored opens whole. Never rewrite a fixture: add another."""

import gzip
import tomllib
from pathlib import Path

import numpy as np
import pytest

import studio
from studio.store import log, reading
from studio.store.database import Database
from studio.studies.results import stored_problem
from tests.promises import files_21c4612, files_46b8384

FIXTURES = Path(__file__).parent / "databases"
FIRST = {"double-dwell": 0.1069727, "ellipse-10": 0.0004078116, "box-transfer": 3.458166}
FIRST |= {"tune-jansen": 0.3685024, "quick-return": 67.49359, "transfer-press": 252.7538}
FIRST |= {"five-bar-sizing": 0.9965305}
EVERY_KEY = {"0001-every-key": files_21c4612, "0001-46b8384": files_46b8384}
RUNS = [("0001", k, name) for k, name in enumerate(FIRST, 1)]
RUNS += [
    pytest.param(database, k, name, marks=[pytest.mark.slow] * (files is files_46b8384))
    for database, files in EVERY_KEY.items()
    for k, name in enumerate([*files.PROBLEMS, *files.EXAMPLES], 1)
]
CORRECTED = "two-turns", "fixed-axis", "below"  # a new run of these files is read another way


def unpack(name):
    Path("runs").mkdir()
    Path("runs/studio.db").write_bytes(gzip.decompress((FIXTURES / f"{name}.db.gz").read_bytes()))


@pytest.mark.parametrize(("database", "run", "name"), RUNS)
def test_a_released_run_is_shown_exported_and_resumed(database, run, name):
    unpack(database)
    shown = studio.show(run)
    best = shown["best"]
    assert shown["problem"] == name and len(studio.trials(run)) == shown["trials"]
    assert best["objective"] == pytest.approx(FIRST.get(name, best["objective"]), rel=1e-5)
    assert studio.show(run, trial=best["trial"])["best"]["variables"] == pytest.approx(
        best["variables"]
    )
    with Database("runs/studio.db") as opened:
        problem = stored_problem(reading.get_run(opened, run))
        trial = reading.get_trial(opened, run, best["trial"])
    # Its numbers still mean the same design.
    assert log.fingerprint(problem) == shown["fingerprint"]
    measured = problem.recheck(np.array([trial.design]))
    out_of_reach = name.endswith("sizing") and trial.margins[0] < 0
    count = 1 if out_of_reach else len(trial.margins)  # the others then only steer a search back
    assert [*measured.objectives[0], *measured.margins[0, :count]] == pytest.approx(
        trial.objectives + trial.margins[:count], rel=1e-5, abs=1e-5
    )
    studio.export(run, "design.toml")
    exported = tomllib.loads(Path("design.toml").read_text())
    assert exported.get("points", {}).items() >= best["mechanism"].get("points", {}).items()
    assert not best["feasible"] or studio.analyse(exported)
    assert studio.resume(run, trials=shown["trials"] + 1)["trials"] > shown["trials"]


@pytest.mark.parametrize("database", EVERY_KEY)
def test_files_with_every_key_are_the_problems_that_they_were(database):
    unpack(database)
    for run, file in zip(studio.runs(), EVERY_KEY[database].write(), strict=True):
        if run["problem"] not in CORRECTED:
            assert log.fingerprint(studio.load_problem(file)) == run["fingerprint"]


def test_tags_are_kept():
    unpack("0001")
    assert studio.runs()[0]["tags"] == ["kept"]
