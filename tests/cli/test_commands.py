import subprocess
import sys
from pathlib import Path

import pytest

import studio
from studio.cli.starting import TEMPLATES
from studio.files.document import examples
from tests.processes import ENVIRONMENT


def test_run_and_show_print_the_fixed_keys(cli):
    ran = cli("run", "log-scale", "--trials", 40, "--seed", 3, "--db", "a/b.db", "--json")
    assert ran.status == 0
    assert (ran.json["run"], ran.json["status"], ran.json["trials"]) == (1, "finished", 40)
    assert ran.json["best"].keys() >= {"feasible", "objective", "variables", "metrics", "mechanism"}
    assert cli("show", 1, "--db", "a/b.db", "--json").json == ran.json
    assert [path.name for path in Path("a").iterdir()] == ["b.db"]  # so a copy of it is whole


def test_the_summary_has_what_a_designer_needs(cli):
    out = cli("run", "double-dwell", "--trials", 320).out
    for part in (
        "Run 1",
        "crank ",
        "165 to 225",
        "Worst transmission angle",
        "binds",
        "really differ",
        "each circuit",
    ):
        assert part in out
    result = studio.show(1)
    bests = {}
    for trial in studio.trials(1, feasible=True, sort="objective"):
        bests.setdefault(trial["family"], trial["objective"])
    assert {family["family"]: family["objective"] for family in result["families"]} == bests
    assert 1 < len(bests) <= 8  # four circuits, in two senses
    shown = [result["best"], *result["alternatives"]]
    assert len({(d["family"], round(d["objective"], 6)) for d in shown}) == len(shown) > 2


def test_with_no_feasible_design_the_nearest_is_explained(cli):
    Path("hard.toml").write_text(
        cli("examples", "double-dwell").out.replace("angle = 30", "angle = 85")
    )
    outcome = cli("run", "hard.toml", "--trials", 32)
    assert outcome.status == 1
    assert "No feasible design" in outcome.out and "min_transmission_angle fails by" in outcome.out


def test_a_search_stops_at_its_target_or_its_time(cli):
    assert (
        cli("run", "log-scale", "--trials", 10**6, "--target", 0.1, "--json").json["trials"] < 1000
    )
    assert cli("run", "log-scale", "--time", 0.001, "--json").json["best"]


@pytest.mark.parametrize(
    "task",
    [
        pytest.param(path.stem, marks=pytest.mark.slow if path.stem in ("path", "motion") else ())
        for path in sorted(TEMPLATES.iterdir())
    ],
)
def test_a_new_file_runs_and_is_never_overwritten(cli, task):
    assert cli("new", "--task", task).status == 0
    assert (
        cli(
            "run", "problem.toml", "--trials", 2 if task in ("sizing", "slider-rocker") else 128
        ).status
        == 0
    )
    assert cli("new").status == 2


@pytest.mark.slow
def test_every_example_loads_with_the_command_that_it_lists(cli):
    listed = cli("examples", "--json").json
    assert len(listed) == len(examples()) > 30
    for entry in listed:
        if entry["command"] == "run":
            problem = studio.load_problem(entry["name"])
            assert not problem.evaluate(problem.sample(2, seed=0)).failed.any()
        else:
            assert cli(entry["command"], entry["name"]).status == 0
            assert cli(entry["command"], entry["name"], "--json").json


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "double-dwel"], "Did you mean 'double-dwell'"),
        (["run", "log-scale", "--solver", "slsqp"], "Did you mean 'sqp'"),
        (["run", "log-scale", "--time", "nan"], "seconds above 0"),
        (["run", "log-scale", "--trials", 0], "whole number from 1"),
        (["run", "log-scale", "--seed", -1], "whole number from 0"),
        (["run", "log-scale", "--workers", 0], "whole number from 1"),
        (["run", "shaper"], "studio analyse"),
        (["analyse", "log-scale"], "studio run"),
        (["analyse", "shaper", "--step", 1e-9], "too many poses"),
        (["workspace", "delta", "--cells", 10**5], "2 to 2000"),
        (["workspace", "delta", "--at", "z"], "like z=1.5"),
    ],
)
def test_bad_input_gets_one_message(cli, arguments, message):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err


def test_help_and_queries_load_no_heavy_library():
    studio.run("log-scale", trials=1)
    for arguments, absent in (["--help"], "numpy"), (["show", "1"], "numba|scipy|alembic"):
        command = [sys.executable, "-X", "importtime", "-m", "studio", *arguments]
        imports = subprocess.run(
            command, env=ENVIRONMENT, capture_output=True, text=True, check=True
        ).stderr
        assert not any(f" {name}\n" in imports for name in absent.split("|"))


def test_the_exports_are_all_there():
    assert sorted(studio.__all__) == sorted(
        name for names in studio._HOMES.values() for name in names
    )
    assert all(callable(getattr(studio, name)) for name in studio.__all__)
