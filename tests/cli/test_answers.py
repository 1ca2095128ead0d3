"""Answers that were once wrong, or that misled."""

import re
from pathlib import Path

import numpy as np
import pytest
import tomli_w
from PIL import Image

import studio
from studio.reports.labels import LETTER, label_sides
from studio.reports.views import view_of
from studio.studies.opening import open_design
from studio.tasks.linkage.evaluation.dead_centres import POSES, strokes_and_ratios
from tests.processes import logged
from tests.support import example, problem_of

HALF = {"task": "function", "target": [{"input": [0, 90], "output": "x / 2"}]}
THREE_POSES = {"task": "motion", "target": {"points": [[0, 0, 0], [40, 30, 15], [90, 35, 45]]}}
LID = {
    "unit": "mm",
    "points": {"A": [0, 0], "T": [600, 0]},
    "links": {"ground": ["A"], "lid": ["A", "T"]},
    "masses": {"lid": {"mass": 12, "centre": [300, 0]}},
    "input": {"link": "lid"},
}


def written(record, name="a.toml"):
    Path(name).write_text(tomli_w.dumps(record))
    return name


@pytest.mark.parametrize("task", [HALF, {"task": "stroke", "target": {"stroke": 40}}])
def test_types_whose_outputs_differ_are_not_mixed(task):
    both = task | {"linkage": ["four-bar", "slider-crank"]}
    with pytest.raises(studio.InputError, match="a length, and that of 'four-bar' is an angle"):
        problem_of(both)
    with pytest.raises(studio.InputError, match="has no rocker"):
        problem_of(task | {"linkage": "slider-crank", "output": "rocker"})
    assert problem_of(both | {"output": "slider"}) and problem_of(
        both, folder=None
    )  # as a run stored it


def test_a_type_that_a_limit_rules_out_is_named():
    space = {"keep": "outside", "what": ["F"], "circle": [9, 9, 1]}
    (note,) = problem_of(HALF | {"linkage": ["four-bar", "watt-2"], "space": [space]}).notes
    assert "four-bar is not searched" in note and "no link or point 'F'" in note


@pytest.mark.parametrize("record", [pytest.param(THREE_POSES, marks=pytest.mark.slow), HALF])
def test_a_limit_that_never_binds_changes_nothing(record):
    record = record | {"tolerances": {"length": 0.001}}
    problems = (
        problem_of(record),
        problem_of(record | {"constraints": {"max_sensitivity": 1e9}}),
        studio.extend(problem_of(record), constraints={"always": lambda design: 1.0}),
    )
    plain, bounded, extended = (studio.run(problem, trials=48) for problem in problems)
    assert extended["best"]["variables"] == plain["best"]["variables"]
    assert extended["advice"] == plain["advice"]
    # A built-in limit adds rows to SQP, whose rounding may then settle elsewhere in a flat valley.
    assert bounded["best"]["objective"] == pytest.approx(plain["best"]["objective"], 1e-3, 1e-5)


def test_a_stroke_and_a_time_ratio_are_measured_between_the_poses():
    crank, rod, offset = 1, 3, 0.8
    angles = 2 * np.pi * np.arange(POSES) / POSES + 0.01
    travel = crank * np.cos(angles) + np.sqrt(rod**2 - (offset - crank * np.sin(angles)) ** 2)
    reaches = np.array([rod + crank, rod - crank])
    apart = np.ptp(np.arcsin(offset / reaches))
    exact = np.ptp(np.sqrt(reaches**2 - offset**2)), (np.pi + apart) / (np.pi - apart)
    assert np.ravel(strokes_and_ratios(travel[None])) == pytest.approx(exact, rel=1e-9)


def test_the_tolerances_of_a_stroke_are_its_spread(cli):
    ram = {"task": "stroke", "linkage": "slider-crank", "unit": "mm", "target": {"stroke": 120}}
    cli("run", written(ram | {"constraints": {"max_length_ratio": 8}}), "--trials", 32)
    study = studio.tolerances("last", length=0.1)
    # In line, the stroke is twice the crank, whose error is even within ±0.1.
    assert list(study["stroke"].values()) == pytest.approx(
        [120, 120, 119.81, 120.19, 119.8, 120.2], abs=0.01
    )
    assert (study["broken_shares"].get("max_error"), study["time_ratio"]["most"]) == (
        None,
        pytest.approx(1, abs=1e-3),
    )
    out = cli("tolerances", "last", "--length", 0.1).out
    assert re.search(r"±0.1 mm .*stroke +120 mm +120 mm +119.8\d* to 120.\d+ mm", out, re.DOTALL)


def test_a_stroke_that_cant_be_met_shows_no_negative_angle(cli):
    lengths = {"crank": 50, "coupler": 10, "ground": 100}
    record = {
        "task": "stroke",
        "target": {"stroke": 170, "time_ratio": 4},
        "given": {"lengths": lengths},
    }
    outcome = cli("run", written(record), "--trials", 16)
    assert outcome.status == 1 and "assembly fails" in outcome.out
    assert min(t["objective"] for t in studio.trials(1)) == 0
    assert min(t["min_transmission_angle"] for t in studio.trials(1)) == 0
    assert "which the limit max_error stands for" in outcome.out


@pytest.mark.parametrize(("name", "word"), [("double-dwell", "weighted rms"), ("log-scale", "max")])
def test_a_weighted_error_says_so(cli, name, word):
    assert f"): {word} " in cli("run", name, "--trials", 16).out
    assert f": {word} by solver" in cli("compare", 1).out
    assert studio.figures(1)["convergence"].axes[0].get_ylabel() == f"{word} (°)"
    assert ("weighted" in cli("tolerances", 1, "--builds", 5).out) == ("weighted" in word)


def test_last_is_the_newest_run_for_every_command(cli):
    for command in (
        ("show", "last"),
        ("export", 1, "-o", "a.svg"),
        ("export", "last", "-o", "a.svg"),
    ):
        assert "does not exist" in cli(*command).err
    for name in "ellipse-10", "log-scale":
        studio.run(name, trials=16)
    assert cli("export", "last", "-o", "a.toml").out == "Wrote a.toml, from run 2 (log-scale).\n"
    assert cli("tag", "last", "kept").status == 0 and studio.show("last")["tags"] == ["kept"]
    assert cli("trials", "last", "--json").json == studio.trials("last") == studio.trials(2)
    assert cli("resume", "last", "--trials", 32, "--json").json["run"] == 2
    cli("rerun", "last")
    assert logged(3) == logged(2)
    assert cli("refit", "last", "log-scale", "--json").json["settings"]["start_from"] == 3
    assert studio.run("log-scale", start_from="last", trials=1)["settings"]["start_from"] == 4
    assert cli("compare", 2, "last", "--json").json["solvers"][0]["runs"] == [2, 5]
    assert cli("report", "last").status == 0 and "Run 5" in Path("report.html").read_text()
    assert "Deleted run 5" in cli("delete", "last", "--yes").out


def test_an_export_names_its_problem():
    studio.run("log-scale", trials=16)
    for ending in "toml", "dxf", "svg", "stl", "pdf":
        assert b"log-scale" in studio.export(1, f"a.{ending}", size=100)[0].read_bytes()
    assert "log-scale" in Image.open(studio.export(1, "a.png")[0]).info["Title"]


@pytest.mark.parametrize(
    ("changes", "note"),
    [
        ({"gravity": [0, -9810]}, "1000 times the Earth's"),
        ({"gravity": [0, -32.2]}, "3.282 times the Earth's"),
        ({}, "masses but no gravity"),
        ({"gravity": [0, -9.81], "masses": {}}, "gravity but no mass"),
        ({"gravity": [0, -9.81]}, None),
    ],
)
def test_gravity_that_looks_wrong_gets_a_note(changes, note):
    analysed = studio.analyse(LID | changes, at=0, speed=0)
    tabled = studio.analyse(LID | changes, table=[[0, 0], [1, 10]])
    tuned = {"mechanism": example("crank-rocker"), "movable": {"B": 1}, "unit": "mm"}
    tuned["mechanism"] |= {"masses": {"crank": LID["masses"]["lid"]}} | changes
    for notes in analysed["notes"], tabled["notes"], problem_of(HALF | tuned).notes:
        assert [note in said for said in notes if "gravity" in said] == ([True] if note else [])


def test_plates_whose_weight_is_not_in_the_forces_get_a_note(recwarn):
    build = {"link_width": 20, "pin_diameter": 5, "thickness": 3, "density": 2700}
    studio.export(LID | {"build": build}, "a.dxf")
    assert not recwarn
    with pytest.warns(UserWarning, match="weight of these plates is not in the forces"):
        studio.export(LID, "a.dxf")


def test_an_option_that_does_nothing_gets_a_note(cli):
    drawing = written(example("crank-rocker", unit="cm"))
    with pytest.warns(UserWarning, match="--unit mm is not used, because a says that it is in cm"):
        cli("export", drawing, "-o", "b.dxf", "--unit", "mm")
    for option, value in ("--unit", "in"), ("--hole", 2):
        with pytest.warns(UserWarning, match=f"{option} is not used"):
            cli("export", "crank-rocker", "-o", "b.csv", option, value)


@pytest.mark.parametrize(
    "name",
    [
        pytest.param("parcel-lift", marks=pytest.mark.slow),
        "transfer-press",
        "five-bar-sizing",
        "excavator",
    ],
)
def test_plots_have_the_unit_of_the_file(name):
    record = example(name, unit="cm")
    source = studio.run(problem_of(record), trials=4)["run"] if "task" in record else record
    axes = [figure.axes[0] for figure in studio.figures(source).values()]
    labels = " ".join(one.get_xlabel() + one.get_ylabel() for one in axes)
    assert "(cm)" in labels and "length unit" not in labels


@pytest.mark.slow
@pytest.mark.parametrize("name", ["shaper", "boom", "excavator"])
def test_a_motion_that_the_studio_wrote_can_be_its_table(cli, name):
    studio.export(name, "a.csv")
    first = np.genfromtxt("a.csv", delimiter=",", names=True, deletechars="")
    inputs = [key for key in first.dtype.names if key.partition(".")[0] == "input"]
    rows = np.column_stack([np.arange(5), *(first[key][20:25] for key in inputs)])
    np.savetxt("rows.csv", rows, delimiter=",", header=",".join(["time", *inputs]), comments="")
    for table, again in ("a.csv", "b.csv"), ("rows.csv", "c.csv"), ("c.csv", "d.csv"):
        assert cli("analyse", name, "--table", table, "-o", again).status == 0
    second = np.genfromtxt("b.csv", delimiter=",", names=True, deletechars="")
    for key in (key for key in first.dtype.names if ".position." in key):
        assert second[key] == pytest.approx(first[key], abs=1e-3)
    assert Path("d.csv").read_text() == Path("c.csv").read_text()


def test_each_name_is_nearer_its_own_pin_than_any_other_and_clear_of_the_other_names():
    scene = view_of(open_design("excavator", "", None, None, None)).scene()
    size = LETTER * max(np.ptp(np.real(scene.box)), np.ptp(np.imag(scene.box)))
    named = zip(scene.shapes, label_sides(scene), strict=True)
    pins, sides = np.transpose(
        [(s.at(0)[0], side) for s, side in named if s.kind in ("pin", "pivot")]
    )
    names = pins + size * sides
    assert abs(names[:, None] - pins).argmin(axis=1).tolist() == list(range(len(pins)))
    assert np.sort(abs(names[:, None] - names))[:, 1].min() > size


@pytest.mark.parametrize(
    ("headings", "keys", "factors"),
    [
        ("x (in),y (in)", {}, [25.4, 25.4]),
        ("x (in),y", {}, [25.4, 25.4]),
        ("x (µm),y (um)", {}, [1e-3, 1e-3]),
        ("x (in),y (in)", {"scale": {"y": -1}}, [1, -1]),
    ],
)
def test_a_tables_lengths_are_converted_all_alike(headings, keys, factors):
    Path("a.csv").write_text(f"{headings}\n0,0\n1,2\n3,1\n")
    problem = problem_of({"task": "path", "unit": "mm", "target": {"file": "a.csv", **keys}})
    assert pytest.approx(np.array([[0, 0], [1, 2], [3, 1]]) * factors) == problem.target.wanted.T
