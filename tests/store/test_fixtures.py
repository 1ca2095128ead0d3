"""Databases written by released versions must open whole. Never rewrite one: add another."""

import gzip
from pathlib import Path

import pytest

import studio

FIXTURES = Path(__file__).parent / "fixtures"
# Each run's problem, solver, number of trials and best objective, as they were written.
WRITTEN = {
    "0001.db.gz": [
        ("double-dwell", "sqp", 16, 0.1069727),
        ("ellipse-10", "de+polish", 15, 0.0004078116),
        ("box-transfer", "sqp", 2, 3.458166),
        ("tune-jansen", "sqp", 2, 0.3685024),
        ("quick-return", "sqp", 2, 67.49359),
        ("transfer-press", "sqp", 2, 252.7538),
        ("five-bar-sizing", "sqp", 2, 0.9965305),
    ],
}


@pytest.mark.parametrize("name", WRITTEN)
def test_a_released_database_opens_whole(name):
    Path("old.db").write_bytes(gzip.decompress((FIXTURES / name).read_bytes()))
    runs = studio.runs(db="old.db")
    assert len(runs) == len(WRITTEN[name]) and runs[0]["tags"] == ["kept"]
    for run, (problem, solver, trials, objective) in zip(runs, WRITTEN[name], strict=True):
        number, best = run["run"], studio.show(run["run"], db="old.db")["best"]
        assert (run["problem"], run["solver"], len(studio.trials(number, db="old.db"))) == (
            problem,
            solver,
            trials,
        )
        assert best["objective"] == pytest.approx(objective, rel=1e-5)
        # Its problem still builds, and reads its designs in the same way.
        again = studio.show(number, trial=best["trial"], db="old.db")["best"]
        assert again["variables"] == pytest.approx(best["variables"])
    assert studio.resume(1, trials=20, db="old.db")["trials"] == 20
