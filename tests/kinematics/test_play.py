"""The position error that play in a manipulator's joints causes."""

import tomllib
from pathlib import Path

import numpy as np
import pytest

import studio
from studio.analysis.machine import Machine
from studio.kinematics.spatial import MANIPULATORS, shifts
from studio.web.families.sizing import form, manipulator_form
from tests.kinematics.loose import model_of, rods, worst_shift
from tests.kinematics.machines import SIX, random_machine
from tests.support import example, problem_of

# Right angles would hide mistakes.
LEANING = {"leg_angle": 75, "leg_angle_2": 82, "slide_angle": 10, "passive_angle": 65}


def error_of(file, pose=None, **duty):
    return studio.analyse(file | {"duty": duty}, pose=pose)["position_error"]


def assert_as_assembled(file, model, pose, resolution, play):
    joints = np.array(studio.analyse(file, pose=pose)["joints"])
    found = error_of(file, pose, play=play, resolution=resolution.tolist())
    assert found == pytest.approx(worst_shift(model, joints, resolution, play), rel=2e-4)


@pytest.mark.slow
@pytest.mark.parametrize("share", [0, 1], ids=["alone", "with resolution"])
@pytest.mark.parametrize("name", MANIPULATORS)
def test_every_kind_agrees_with_a_machine_assembled_with_displaced_joints(name, share):
    file = example(name, constraints={})
    file["dimensions"] |= {k: v for k, v in LEANING.items() if k in MANIPULATORS[name].dimensions}
    machine = Machine(file)
    kinematics, size = machine.kinematics, machine.kinematics.footprint().max()
    offsets = np.random.default_rng(0).uniform(0.5, 1.5, (2, len(machine.home)))
    pose = machine.home + offsets[0] * np.where(kinematics.angular(), 5, 0.03 * size)
    resolution = share * offsets[1] * np.where(kinematics.turning(), 1e-4, 1e-6 * size)
    assert_as_assembled(file, model_of(machine, pose), pose, resolution, 2e-6 * size)


@pytest.mark.parametrize("motion", [SIX, SIX[:3], ["alpha", "beta", "z"], ["x", "y", "z", "gamma"]])
def test_random_legs_agree_with_a_machine_assembled_with_displaced_joints(motion):
    random = np.random.default_rng(len(motion))
    file, pose = random_machine(random, motion), np.zeros(len(motion))
    resolution = random.uniform(0, 1e-7, len(motion))
    assert_as_assembled(file, rods(file["legs"], motion, pose), pose, resolution, 1e-7)


def test_closed_forms():
    # This centred Delta's rods are 60° from level. At worst, one is too long and two are too short.
    sideways, upwards = 4 / 3 / np.cos(np.pi / 3), 1 / 3 / np.sin(np.pi / 3)
    assert error_of(example("linear-delta"), play=0.1) == pytest.approx(
        0.1 * np.hypot(sideways, upwards)
    )
    # Three guides 120° apart, each off by half the play, leave a hexagon with corners at 4/3 of that.
    for name in "3-ppr", "3-psp":
        assert error_of(example(name), play=0.1) == pytest.approx(0.05 * 4 / 3)


def test_the_search_over_ellipses_is_close_to_the_worst_case_and_never_above_it():
    random = np.random.default_rng(0)
    rates, ellipses = random.normal(size=(100, 3, 3)), random.normal(size=(100, 3, 2, 3))
    ellipses[:, :, 1] = 0  # a flat ellipse is a segment, so the corners give the true answer
    exact = shifts.at_corners(np.hstack([rates, ellipses[:, :, 0]]), np.ones(6)).max(axis=1)
    shares = shifts.with_ellipses(rates, np.ones(3), ellipses).max(axis=1) / exact
    assert shares.min() > np.cos(np.radians(10)) and shares.max() < 1 + 1e-12
    assert np.median(shares) == pytest.approx(1)


def test_a_sizing_keeps_its_limit_with_play_and_exports_the_play():
    record = example("linear-delta-sizing", duty={"play": 0.05})
    record["constraints"] = {"min_rod_angle": 20, "max_position_error": 0.13}
    best = studio.run(problem_of(record), trials=8)["best"]
    assert best["feasible"] and "max_position_error" in best["binding"]
    studio.export(1, "printer.toml")
    rim = 150 * np.exp(1j * np.radians(np.arange(360)))
    table = studio.analyse(
        "printer.toml", table=np.column_stack([rim.real, rim.imag, 0 * rim.real])
    )
    assert table["position_error"].max() == pytest.approx(0.13, rel=1e-3)


def test_a_sizing_for_the_least_error_beats_random_designs():
    record = example("3-psp-sizing", objective="position-error", duty={"play": 0.003})
    problem = problem_of(record)
    best = studio.run(problem, trials=2)["best"]
    others = problem.evaluate(problem.sample(100))
    kept = others.objectives[others.margins.min(axis=1) >= 0]
    assert best["feasible"] and best["metrics"]["position_error"] < kept.min()


@pytest.mark.parametrize(("name", "resolution"), [("stewart", 0.1), ("delta", 0.001)])
def test_scaling_multiplies_the_play_and_the_error_but_no_angle(name, resolution):
    file = example(name, duty={"play": 0.002, "resolution": 0.001})
    file["constraints"]["max_position_error"] = 0.5
    studio.export(file, "large.toml", scale=100)
    large = tomllib.loads(Path("large.toml").read_text())
    assert large["duty"] == {"play": 0.2, "resolution": [resolution]}
    assert large["constraints"]["max_position_error"] == 50
    assert studio.analyse(large)["position_error"] == pytest.approx(
        100 * studio.analyse(file)["position_error"]
    )
    with pytest.raises(studio.InputError, match="a load or a speed can't be scaled"):
        studio.export(example(name, duty={"play": 0.002, "speed": 1}), "fast.toml", scale=100)


def test_the_command_the_plots_and_the_forms_have_it(cli):
    studio.export(example("3-psp", duty={"play": 0.3}), "loose.toml")
    lines = cli("analyse", "loose.toml").out.splitlines()
    assert [line.split()[-1] for line in lines if "position error" in line] == ["0.2"]
    assert "position_error" in studio.figures("loose.toml")
    for groups in manipulator_form(example("delta")), form(example("delta-sizing"), "sizing"):
        assert ("duty", "play") in [field.path for group in groups for field in group.fields]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"tolerances": {"play": 0.1}}, r"tolerances: is for linkages.*`play`.*\[duty\]"),
        ({"Process": "printed"}, r"process: is for linkages.*`play`.*\[duty\]"),
        ({"duty": {"play": -0.1}}, r"duty.play: -0.1 won't do"),
        ({"constraints": {"max_position_error": 1}}, "needs `resolution` or `play`"),
    ],
)
def test_a_misplaced_or_missing_play_is_refused_with_a_remedy(keys, message):
    with pytest.raises(studio.InputError, match=message):
        studio.analyse(example("delta", **keys))
    with pytest.raises(studio.InputError, match=message):
        problem_of(example("delta-sizing", **keys))
