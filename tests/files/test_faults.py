"""Inputs that once went wrong, each with its right result from a closed form."""

import re
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest

import studio
from tests.support import ROOT, output_angles, problem_of

approx = pytest.approx


@pytest.fixture(autouse=True)
def _inputs(_own_folder):
    shutil.copytree(ROOT / "tests" / "files" / "faults", ".", dirs_exist_ok=True)


def target_of(name):
    return studio.load_problem(f"{name}.toml").target


def refusal(name):
    with pytest.raises(studio.InputError) as refused:
        studio.load_problem(f"{name}.toml")
    return str(refused.value)


def follow_advice(name):
    """Put the last `key = value` of the refusal beside `file`, in place of any such key."""
    key, value = re.findall(r'(\w+) = (".*?"|\[.*?]|{.*?})', refusal(name))[-1]
    text = re.sub(rf"^{key} = .*", "", Path(f"{name}.toml").read_text(), flags=re.M)
    Path(f"{name}.toml").write_text(text.replace("\nfile =", f"\n{key} = {value}\nfile ="))
    return target_of(name)


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("rocking-input-stroke", {"stroke": 179.3596}),
        ("piston-driven-crank", {"stroke": 180}),
        ("advantage-at-range-end", {"stroke": 44.7256, "min_mechanical_advantage": 2.21629}),
        (
            "point-output",
            {"travel": [44.9405, 42.6567], "path_length": 130.6233, "max_motion_ratio": 36.0592},
        ),
    ],
)
def test_extremes(name, figures):
    found = studio.analyse(f"{name}.toml")
    for key, value in figures.items():
        assert found[key] == approx(value, abs=5e-5)


def test_a_point_as_output_has_a_motion_ratio(cli):
    output = studio.analyse("point-output.toml", at=90)["output"]
    assert (output["position"], output["motion_ratio"]) == (
        approx([30, 80]),
        approx(19.6279, abs=5e-5),
    )
    assert "44.9405 in x" in cli("analyse", "point-output.toml").out


def test_a_part_of_a_sweep_has_its_own_figures(cli):
    def figures(found):
        return (
            found["stroke"],
            found["min_transmission_angles"]["C"],
            found["min_mechanical_advantage"],
        )

    found = studio.analyse("part-sweep.toml", start=90, stop=150, step=7)
    assert figures(found) == approx((47.206, 53.417, 2.1161), abs=5e-4)
    assert figures(found["swept"]) == approx((22.7943, 75.3895, 2.5258), abs=5e-5)
    assert "22.7943" in cli("analyse", "part-sweep.toml", "--start", 90, "--stop", 150).out


def test_a_parallelogram_carries_on_through_its_change_points(cli):
    found = studio.analyse("parallelogram.toml", start=-400, stop=400, step=0.25)
    assert found["output"]["value"] == approx(found["input"] - 90, abs=1e-8)
    assert found["output"]["velocity"] == approx(1, abs=1e-8)
    assert found["output"]["acceleration"] == approx(0, abs=1e-7)
    assert [stop["input"] for stop in found["limits"]] == [0, 180]
    assert "through its change points" in found["notes"][0]
    assert studio.analyse("parallelogram.toml", at=270)["points"]["C"]["position"] == approx(
        [80, -30]
    )
    for more in [], ["--at", 270], ["--at", 180]:
        assert not re.search(r"\de-\d", cli("analyse", "parallelogram.toml", *more).out)


@pytest.mark.parametrize("name", ["cylinder-mount", "cylinder-mount-as-advised"])
def test_a_cylinder_follows_its_mounts(name):
    best = studio.run(f"{name}.toml", trials=320, target=1e-7)["best"]
    assert best["mechanism"]["points"]["B"] == approx([200, -150], abs=1e-3)
    assert best["mechanism"]["input"]["value"] == approx(427.200, abs=1e-3)
    points = studio.analyse(best["mechanism"], at=650)["points"]
    assert np.hypot(*np.subtract(points["B"]["position"], points["C"]["position"])) == approx(650)


@pytest.mark.parametrize(
    ("name", "rows", "inputs", "outputs"),
    [
        ("knee-percent-of-cycle", 21, (0, 360), (6, 6)),
        ("two-line-header", 10, (0, 90), (0, 43.2)),
        ("two-line-header-radians", 8, (0, 80.214), (0, 43.316)),
        ("comment-as-unit", 7, (0, 60), (0, 31)),
        ("comment-swaps-columns", 7, (0, 60), (0, 31)),
        ("heading-output-shaft", 10, (0, 180), (0, 60)),
        ("revision-in-heading", 6, (0, 100), (0, 41.2)),
        ("units-in-last-rows", 6, (0, 100), (0, 41.2)),
        ("formula-atand", 13, (0, 60), (0, 50.4847)),
        ("formula-asind-acosd", 13, (0, 60), (72.5424, 112.6795)),
        ("formula-two-argument-arctangent", 13, (0, 60), (0, 19.1066)),
        ("formula-cot", 16, (5, 35), (4.7914, 27.4127)),
    ],
)
def test_functions_are_read(name, rows, inputs, outputs):
    target = target_of(name)
    assert len(target.inputs) == rows
    assert [*target.inputs[[0, -1]], *target.wanted[0, [0, -1]]] == approx(
        [*inputs, *outputs], abs=5e-4
    )


def test_a_conversion_names_its_unit():
    assert (
        "'% of cycle', converted from %"
        in studio.load_problem("knee-percent-of-cycle.toml").notes[0]
    )


def test_points_and_poses_are_read():
    assert target_of("unit-vector-poses").wanted[2] == approx(
        [49.01, 33.32, 26.57, 27.14, 34.09], abs=0.01
    )
    assert (
        approx(np.array([[0, 0, 0], [20, 40, 30], [70, 60, 60]]), abs=1e-3)
        == target_of("two-point-poses").wanted.T
    )
    assert np.ptp(target_of("polar-path").wanted, axis=1) == approx([90, 60])
    for target in target_of("cad-points-bare-path"), follow_advice("cad-points-path-all-columns"):
        assert target.inputs is None and target.first.tolist() == [24.02, 55.76]


@pytest.mark.parametrize("name", ["settings-beside-table", "several-columns"])
def test_the_table_that_is_suggested_is_the_right_one(name):
    target = follow_advice(name)
    assert target.inputs.tolist() == list(range(0, 360, 30)) and target.wanted.max() == 34


def test_two_turns_that_differ_are_refused_and_the_remedy_works():
    assert "0 at 120 and 9 at 480, so no rms below 2.2197" in refusal("valve-lift-two-turns")
    problem_of({"task": "function", "target": {"input": [0, 720], "output": "x + 9 * sind(x)"}})
    target = follow_advice("valve-lift-two-turns")
    assert (target.inputs.max(), target.inputs[target.wanted.argmax()]) == (360, 240)


def test_an_input_that_doubles_back_gets_a_warning():
    assert "no rms below 10.212" in studio.load_problem("input-doubles-back.toml").notes[-1]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("cad-points-motion", "'z' is a coordinate.*task = \"path\""),
        ("uncalculated-formulas", "cell C2 .* never calculated. Open the workbook"),
        ("sizing-kind-missing", "manipulator: is missing.*delta"),
    ],
)
def test_refusals(name, message):
    assert re.search(message, refusal(name))


@pytest.mark.parametrize("command", ["analyse", "workspace"])
def test_a_robot_with_no_kind_is_told_the_kinds(cli, command):
    assert re.search("manipulator: is missing.*delta", cli(command, "robot-kind-missing.toml").err)


def test_a_drawing_is_tuned_to_a_stroke():
    best = studio.run("own-drawing-stroke.toml", trials=160)["best"]
    assert (best["stroke"], best["time_ratio"]) == approx((50, 1.15), rel=1e-4)


def test_an_output_that_goes_the_other_way_round_misses_by_a_turn():
    record = tomllib.loads(Path("wrong-way-round.toml").read_text())
    problem, way = problem_of(record), np.linspace(0, 120, 2401)
    designs = problem.sample(400)
    measured = problem.recheck(designs)
    closing = measured.metrics["min_transmission_angle"] > 2
    for design, rms in zip(designs[closing], measured.objectives[closing, 0], strict=True):
        first, last = np.unwrap(output_angles(problem.mechanism(design), way), period=360)[[0, -1]]
        errors = np.array([first, last - 270]) - 360 * round(first / 360)
        assert rms == approx(np.sqrt(np.mean(errors**2)))
    best = studio.run(problem, trials=160)["best"]
    reading = studio.analyse(best["mechanism"], at=120)["output"]["value"]
    assert abs(reading - 270) == approx(best["objective"], abs=best["objective"] / 2 + 1e-6)


def test_a_five_bar_below_its_base_keeps_its_elbows_out():
    best = studio.run("five-bar-below-base.toml", trials=4)["best"]
    assert best["objective"] == approx(0.9837, abs=1e-4) and best["mechanism"]["modes"] == [-1, 1]
    assert studio.workspace(best["mechanism"], cells=20)["designs"][0]["grid"][1].max() < 0


def test_a_delta_may_have_a_point_as_its_platform():
    assert studio.analyse("delta-point-platform.toml", joints=[0, 0, 0])["pose"]["z"] == approx(
        -240.988, abs=5e-4
    )
    record = tomllib.loads(Path("sizing-kind-missing.toml").read_text()) | {"manipulator": "delta"}
    record["variables"]["platform_radius"] = 0
    assert studio.run(problem_of(record))["best"]["feasible"]
