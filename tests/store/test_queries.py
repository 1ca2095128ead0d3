import csv
import io
import sqlite3
from contextlib import closing

import pandas as pd
import pytest

import studio

HOSTILE = "=cmd|' /C calc'!A0; DROP TABLE runs; --"


@pytest.fixture(autouse=True)
def _two_runs(_own_folder):
    studio.run("double-dwell", trials=48, tags=["dwell"], workers=1)
    studio.run("log-scale", solver="de", trials=60, tags=[HOSTILE], workers=1)


@pytest.mark.parametrize(
    ("filters", "numbers"),
    [
        ({"problem": "log-scale"}, [2]),
        ({"solver": "sqp"}, [1]),
        ({"tag": HOSTILE}, [2]),
        ({"since": "2020-01-01", "sort": "trials", "descending": True}, [2, 1]),
        ({"until": "2020-01-01"}, []),
        ({"where": ["G.x < 100", "status = finished"]}, [1]),
        ({"feasible": True, "limit": 1}, [1]),
    ],
)
def test_runs_are_filtered(filters, numbers):
    assert [run["run"] for run in studio.runs(**filters)] == numbers


def test_trials_are_filtered_and_sorted_as_pandas_would():
    frame = pd.DataFrame(studio.trials())
    expected = (
        frame[(frame["B.x"] > 0) & frame.feasible].sort_values("rms_error", ascending=False).head(7)
    )
    found = studio.trials(where="B.x>0", feasible=True, sort="rms_error", descending=True, limit=7)
    assert [(t["run"], t["trial"]) for t in found] == list(
        zip(expected.run, expected.trial, strict=True)
    )
    assert len(studio.trials(where="output_sense = same")) == (frame.output_sense == "same").sum()
    assert studio.trials(1, sort="objective")[0]["objective"] == studio.show(1)["best"]["objective"]
    with pytest.raises(studio.InputError, match="Did you mean 'rms_error'"):
        studio.trials(sort="rms_eror")


def test_tables_csv_and_json_agree(cli):
    records = cli("trials", 1, "--json").json
    rows = list(csv.DictReader(io.StringIO(cli("trials", 1, "--csv").out)))
    assert records == studio.trials(1)
    assert [float(row["start.B.x"]) for row in rows] == [record["start.B.x"] for record in records]
    assert "There are more" in cli("trials", 1).out
    assert list(csv.DictReader(io.StringIO(cli("runs", "--csv").out)))[1]["tags"] == "'" + HOSTILE


def test_the_views_give_names_to_any_sql_client():
    best = studio.show(1)["best"]
    with closing(sqlite3.connect("runs/studio.db")) as database:
        assert database.execute(
            "SELECT best_trial, objective, tags FROM run_overview"
        ).fetchone() == (
            best["trial"],
            pytest.approx(best["objective"]),
            "dwell",
        )
        for view in "variables", "metrics", "margins", "objectives":
            rows = database.execute(
                f"SELECT name, value FROM trial_{view} WHERE run = 1 AND trial = ?", [best["trial"]]
            )
            assert dict(rows) == pytest.approx(best[view])


def test_runs_are_tagged_rerun_and_deleted(cli, monkeypatch):
    cli("tag", 1, "a", "b")
    cli("tag", 1, "dwell", "--remove")
    assert studio.show(1)["tags"] == ["a", "b"]
    assert cli("rerun", 1, "--json").json["best"] == studio.show(1)["best"]
    monkeypatch.setattr("sys.stdin", io.StringIO("n\ny\n"))
    assert [(cli("delete", 3).status, len(studio.runs())) for _ in range(2)] == [(0, 3), (0, 2)]
    assert "--yes" in cli("delete", 2).err
    assert studio.run("log-scale", trials=1)["run"] == 4  # a number is never used again
    assert {trial["run"] for trial in studio.trials()} == {1, 2, 4}


def test_numbers_from_pandas_name_runs_and_trials():
    first = pd.DataFrame(studio.trials())[["run", "trial"]].iloc[0]
    studio.tag(first.run, "x")
    assert studio.show(first.run, trial=first.trial)["tags"] == ["dwell", "x"]
    assert len(studio.trials(first.run)) == 48
