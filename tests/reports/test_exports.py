import csv
import tomllib
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
from PIL import Image

import studio
from tests.support import example, lengths, problem_of, simulate

MARKUP = '=<script>alert("$x$")</script>&'


def hostile_problem():
    """A user's own linkage, with markup in every name."""
    drawing = example("crank-rocker")
    drawing["points"][MARKUP] = [40, 80]
    drawing["links"][MARKUP] = [*drawing["links"].pop("coupler"), MARKUP]
    drawing["output"] = {"point": MARKUP}
    target = {"points": [[40, 80], [20, 70], [10, 50]]}
    problem = problem_of(
        {"task": "path", "mechanism": drawing, "movable": {MARKUP: 5}, "target": target}
    )
    problem.name = MARKUP
    return problem


def test_an_exported_mechanism_has_the_runs_error_at_any_size(cli):
    problem = studio.load_problem("log-scale")
    studio.run(problem, trials=32)
    assert cli("export", 1, "-o", "m.toml", "--size", 250, "--trial", 7).status == 0
    outputs = studio.analyse("m.toml", start=0, stop=60, step=0.5)["output"]["value"]
    assert abs(outputs - problem.target.wanted[0]).max() == pytest.approx(
        studio.show(1, trial=7)["best"]["objective"]
    )
    assert max(lengths(tomllib.loads(Path("m.toml").read_text()))) == pytest.approx(250)
    studio.export(1, "m.csv", trial=7)
    rows = list(csv.DictReader(Path("m.csv").read_text().splitlines()))
    assert [float(row["output.value"]) for row in rows[::3]] == pytest.approx(outputs)


def test_holes_in_the_dxf_and_the_svg_are_as_far_apart_as_the_links_are_long():
    best = studio.run("double-dwell", trials=32)["best"]
    for suffix in "dxf", "svg":
        studio.export(1, f"parts.{suffix}", scale=120, hole=4)
    document = ezdxf.readfile("parts.dxf")
    assert not document.audit().has_errors
    drawn = ElementTree.parse("parts.svg").find("{*}g[@id='parts']")
    for link, part in zip(best["mechanism"]["links"], drawn, strict=True):
        expected = [120 * entry["length"] for entry in best["dimensions"] if entry["link"] == link]
        circles = document.modelspace().query(f'CIRCLE[layer=="{link}"]')
        in_dxf = [complex(circle.dxf.center.x, circle.dxf.center.y) for circle in circles]
        in_svg = [
            complex(float(circle.get("cx")), float(circle.get("cy")))
            for circle in part.findall("{*}circle")
        ]
        for holes in in_dxf, in_svg:
            assert [abs(p - q) for p, q in combinations(holes, 2)] == pytest.approx(expected)
        assert {circle.dxf.radius for circle in circles} == {2}


def test_markup_in_names_stays_text():
    studio.run(hostile_problem(), trials=16, tags=[MARKUP])
    for name, plot in ("a.svg", None), ("b.svg", "path"):
        studio.export(1, name, plot=plot)
        picture = ElementTree.parse(name)
        assert not picture.findall(".//{*}script")
        assert any(MARKUP in (text.text or "") for text in picture.findall(".//{*}text"))
    studio.export(1, "a.csv")
    assert not any(
        name.startswith("=") for name in next(csv.reader(Path("a.csv").read_text().splitlines()))
    )
    studio.export(1, "a.dxf")
    assert MARKUP in [text.dxf.text for text in ezdxf.readfile("a.dxf").modelspace().query("TEXT")]


@pytest.mark.parametrize("name", ["transfer-press", "3-rrr-sizing", "hybrid-sizing"])
def test_other_tasks_export_a_file_that_reads_back(name):
    studio.run(name, trials=1)
    studio.export(1, "small.toml")
    studio.export(1, "large.toml", scale=10)
    still = {"speed": [1, 0]} if name == "transfer-press" else {}
    small, large = (studio.analyse(f"{size}.toml", **still) for size in ("small", "large"))
    key, factor = ("isotropy", 1)
    if name == "transfer-press":
        small, large, key, factor = small["output"], large["output"], "velocity", 10
    assert large[key] == pytest.approx(factor * small[key])


@pytest.mark.slow
def test_pictures_are_written(cli):
    studio.run("ellipse-10", trials=16)
    for name in "a.gif", "a.png", "a.pdf":
        studio.export(1, name)
    assert Image.open("a.gif").n_frames == 60 and Path("a.pdf").read_bytes().startswith(b"%PDF")
    figures = studio.figures(1)
    assert all(
        figure.axes[0].get_xlabel() and figure.axes[0].get_ylabel() for figure in figures.values()
    )
    assert figures["path"].axes[0].get_aspect() == 1
    assert cli("workspace", "3-psp", "--cells", 20, "-o", "maps.png").status == 0
    assert Image.open("maps.png").width > 1000
    for arguments in (
        ["-o", "a.iges"],
        ["-o", "a.png", "--plot", "x"],
        ["-o", "a.gif/b.csv"],
        ["-o", "a.dxf", "--hole", 999],
    ):
        assert cli("export", 1, *arguments).status == 2


def test_the_worst_case_of_a_four_bar_matches_freudensteins_equation():
    best = studio.run("log-scale", trials=16)["best"]
    study = studio.tolerances(1, length=1e-6, pivot=0)
    at, _ = simulate(best["mechanism"], np.array(study["band"]["input"]))
    crank, coupler, rocker = at["B"] - at["A"], at["C"] - at["B"], at["C"] - at["D"]
    # Only what lengthens the loop along the coupler turns the rocker.
    along = sum(abs(np.cos(np.angle(link / coupler))) for link in (crank, coupler, rocker))
    expected = np.degrees(1e-6 * along / abs(rocker * np.sin(np.angle(rocker / coupler))))
    assert study["band"]["worst_case"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    "name", ["double-dwell", "closed-path-18", "box-transfer", "tune-jansen", "quick-return"]
)
def test_builds_stay_within_the_worst_case(name):
    studio.run(name, trials=32)
    band = {
        k: np.array(v)
        for k, v in studio.tolerances(1, length=1e-4, pivot=1e-4, size=100)["band"].items()
    }
    assert (band["high"] - band["low"] <= 2 * band["worst_case"]).all()
    assert (band["high"] - band["low"]).max() > 0.15 * band["worst_case"].max()
    rounding = studio.tolerances(1)["rounding"]
    assert rounding[-1]["min_transmission_angle"] == pytest.approx(
        studio.show(1)["best"]["metrics"]["min_transmission_angle"], abs=0.2
    )


def test_loose_tolerances_jam_some_builds(cli):
    studio.run("double-dwell", trials=64)
    study = cli("tolerances", 1, "--size", 100, "--length", 3, "--json").json
    assert 0.05 < study["jammed_share"] <= study["broken_share"] < 1
    assert "Dimensions that matter most" in cli("tolerances", 1).out


@pytest.mark.slow
def test_sensitivity_is_a_constraint_and_a_second_objective():
    record = example("log-scale", objective="rms", tolerances={"length": 0.001})
    studio.run(problem_of(record), trials=16)
    delicate = studio.tolerances(1)["sensitivity"]
    record["constraints"]["max_sensitivity"] = delicate / 3
    assert studio.run(problem_of(record), trials=16)["best"]["feasible"]
    assert studio.tolerances(2)["sensitivity"] <= delicate / 3
    front = studio.run(problem_of(record | {"objective": ["rms", "sensitivity"]}), trials=16)[
        "front"
    ]
    assert front[-1]["objectives"]["sensitivity"] == pytest.approx(
        studio.tolerances(3, trial=front[-1]["trial"])["sensitivity"]
    )


def test_a_users_own_file_is_spared_and_a_scaled_path_is_flagged():
    studio.run("ellipse-10", trials=1)
    for name in "cam.csv", "own.toml":
        Path(name).write_text("mine")
        with pytest.raises(studio.InputError, match="left as it is"):
            studio.export(1, name)
        studio.export(1, f"new-{name}")
        with pytest.warns(UserWarning, match="2 times what was searched"):
            studio.export(1, f"new-{name}", scale=2)
