"""Machines of legs, and the duty of every kind."""

from itertools import product
from pathlib import Path

import numpy as np
import pytest

import studio
from studio.analysis.machine import Machine
from studio.kinematics.spatial import MANIPULATORS
from tests.kinematics.machines import (
    REAL,
    SIX,
    as_legs,
    differences,
    joints_by_roots,
    random_machine,
)
from tests.support import example, problem_of, reference
from tests.tasks.sizing_instances import least_margin

DUTY = {"payload": 3, "force": 7, "speed": 2, "acceleration": 40, "resolution": 0.01}
MOTIONS = [SIX, SIX, SIX[:3], ["x", "y", "gamma"], ["alpha", "beta", "z"], ["x", "y", "z", "gamma"]]


@pytest.mark.parametrize("name", ["stewart", "delta"])
def test_written_as_legs_it_gives_the_reference_values(name):
    for design in reference("manipulators")["poses"][name]:
        names = example(name)["dimensions"]
        file = as_legs(name) | {
            "dimensions": dict(zip(names, design["dimensions"].values(), strict=True))
        }
        file |= {"constraints": {}, "characteristic_length": design.get("L")}
        for case in design["poses"]:
            found = studio.analyse(file, joints=case["q"], near=np.add(case["pose"], 0.02))
            assert list(found["pose"].values()) == pytest.approx(case["pose"], abs=1e-7)
            assert found["conditioning"] == pytest.approx(case["eta"], abs=1e-8)
    ranges = dict.fromkeys("xy", (-1, 1))
    own, legs = (
        studio.workspace(f, cells=30, ranges=ranges)["designs"][0] for f in (name, as_legs(name))
    )
    assert legs["maps"]["isotropy"] == pytest.approx(own["maps"]["isotropy"], nan_ok=True)
    assert legs["volume"] == pytest.approx(own["volume"], rel=0.05)
    assert Machine(as_legs(name) | {"home": {}}).home == pytest.approx(
        Machine(example(name, home={})).home, abs=0.01
    )


def assert_duty(found, rates, centre, turning):
    """`rates` are the joints' for each coordinate's, and `centre` the centre's for each joint's."""
    pushes = 3 * 9.81 * abs(centre[2]) + (7 + 3 * 0.4) * np.linalg.norm(centre, axis=0)
    slides = [k for k, name in enumerate(found["pose"]) if name in "xyz"]
    errors = np.where(turning, np.radians(0.01), 0.01) * list(product([1, -1], repeat=len(turning)))
    assert found["joint_efforts"] == pytest.approx(
        pushes * np.where(turning, 0.01, 1), rel=1e-6, abs=1e-8
    )
    assert found["joint_speeds"] == pytest.approx(
        2 * np.linalg.norm(rates[:, slides], axis=1), rel=1e-6
    )
    assert found["position_error"] == pytest.approx(
        np.linalg.norm(errors @ centre.T, axis=1).max(), rel=1e-6
    )


@pytest.mark.parametrize("seed", range(12))
def test_random_machines_agree_with_roots_differences_and_virtual_work(seed):
    random, motion = np.random.default_rng(seed), MOTIONS[seed % len(MOTIONS)]
    machine = random_machine(random, motion) | {"duty": DUTY, "unit": "cm"}
    pose, turning = (
        random.uniform(-0.01, 0.01, len(motion)),
        [leg["type"] == "arm" for leg in machine["legs"]],
    )
    found, joints = studio.analyse(machine, pose=pose), joints_by_roots(machine, pose)
    assert found["joints"] == pytest.approx(np.where(turning, np.degrees(joints), joints), abs=1e-9)
    rates = differences(lambda moved: joints_by_roots(machine, moved), pose, 1e-4)
    assert_duty(found, rates, np.equal.outer(SIX[:3], motion) @ np.linalg.inv(rates), turning)
    back = studio.analyse(machine, joints=found["joints"], near=pose + 1e-3)
    assert list(back["pose"].values()) == pytest.approx(pose, abs=1e-7)
    if motion == SIX[:3] and 0 < sum(turning) < 3:
        values = np.linalg.svd(rates * np.where(turning, 0.5, 1)[:, None], compute_uv=False)
        assert found["isotropy"] == pytest.approx(values[-1] / values[0])


@pytest.mark.parametrize("name", MANIPULATORS)
def test_the_duty_of_every_kind_agrees_with_its_forward_solution(name):
    file = example(name, duty=DUTY, unit="cm")
    machine = Machine(file)
    kinematics, size = machine.kinematics, machine.kinematics.footprint().max()
    pose, turning = (
        machine.home + np.where(kinematics.angular(), 4, 0.04 * size),
        kinematics.turning(),
    )
    found, scale = studio.analyse(file, pose=pose), np.where(turning, np.degrees(1), 1)

    def centre(joints):
        moved = kinematics.forward(scale * joints[None], pose)[:, 0]
        place, parasitic = (
            np.equal.outer(SIX[:3], machine.coordinates) @ moved[0],
            kinematics.inverse(moved).parasitic,
        )
        return place if parasitic is None else place + parasitic[0] * [1, 1, 0]

    rates = differences(
        lambda moved: kinematics.inverse(moved[None]).joints[0] / scale, pose, 1e-5 * size
    )
    assert_duty(found, rates, differences(centre, found["joints"] / scale, 1e-5), turning)


def test_the_forward_solution_keeps_to_the_nearest_assembly():
    joints = studio.analyse("stewart", pose=[0.1, 0, 1.1, 5, 0, 10])["joints"]
    below = studio.analyse("stewart", joints=joints, near=[0, 0, -1, 0, 0, 0])
    assert list(below["pose"].values()) == pytest.approx([0.1, 0, -1.1, -5, 0, 10], abs=1e-7)
    with pytest.raises(studio.InputError, match="can't be assembled at those joint values"):
        studio.analyse("linear-delta", joints=[50, 50, 600])
    with pytest.raises(studio.InputError, match="leg 1 in its other mode"):
        studio.analyse(as_legs("delta"), joints=[160, 90, 90])


def test_the_two_named_kinds_are_laid_out_as_described():
    towers = 107.5 * np.exp(1j * np.radians([90, 210, 330]))
    found = studio.analyse("linear-delta", pose=[30, -20, 10])
    assert found["joints"] == pytest.approx(10 + np.sqrt(215**2 - abs(towers - (30 - 20j)) ** 2))
    angles = np.radians(studio.analyse("servo-stewart", pose=[0, 0, 130, 0, 0, 0])["joints"])
    elbow = np.exp(1j * np.radians(15)) * (90 + 25j * np.cos(angles))
    assert np.hypot(
        abs(elbow - 70 * np.exp(1j * np.radians(52))), 130 - 25 * np.sin(angles)
    ) == pytest.approx(130)
    assert 0 < angles.min() < angles.max() + 1e-9 < np.pi / 4


@pytest.mark.parametrize("name", REAL)
def test_real_machines_reach_their_stated_workspaces(name):
    kind, dimensions, radius, height = REAL[name]
    rim, low = radius * np.exp(2j * np.pi * np.linspace(0, 1, 73)), -1180 if kind == "delta" else 0
    poses = [
        [z.real, z.imag, level] for z in (*rim, 0j) for level in np.linspace(low, low + height, 7)
    ]
    table = studio.analyse({"manipulator": kind, "dimensions": dimensions}, table=poses)
    assert table["conditioning"].min() > 0.2 and not table["notes"]


def test_a_table_of_poses_gives_joints_or_names_its_first_bad_row(cli):
    Path("poses.csv").write_text("t (s);z (mm);x (mm);y (mm)\n0;10;0;0\n1;20,5;30;-20\n")
    assert cli("analyse", "linear-delta", "--table", "poses.csv", "-o", "joints.csv").status == 0
    rows, one = (
        np.genfromtxt("joints.csv", delimiter=",", names=True),
        studio.analyse("linear-delta", pose=[30, -20, 20.5]),
    )
    assert [rows[1][f"joint{k}"] for k in (1, 2, 3)] == one["joints"]
    assert rows[1]["effort2"] == pytest.approx(one["joint_efforts"][1])
    Path("poses.csv").write_text("x,y,z\n0,0,10\n0,0,300\n400,0,0\n")
    outcome = cli("analyse", "linear-delta", "--table", "poses.csv", "-o", "more.csv")
    assert (
        "row 2 of poses.csv, on line 3" in outcome.err
        and "leg 1 needs its slide_travel" in outcome.err
    )
    assert outcome.status == 2 and not Path("more.csv").exists()
    Path("poses.csv").write_text("x (cm),y (cm),z (cm)\n0,0,10\n")
    assert (
        "is in cm, but the machine is in mm"
        in cli("analyse", "linear-delta", "--table", "poses.csv").err
    )


def test_no_pose_is_read_against_its_headings():
    home = studio.analyse("stewart")["pose"]
    Path("poses.csv").write_text(f"x,y,z,yaw,pitch,roll\n0,0,{home['z']},3,2,1\n")
    poses = studio.analyse("stewart", table="poses.csv")["poses"]
    assert [poses[name][0] for name in ("alpha", "beta", "gamma")] == [1, 2, 3]
    Path("poses.csv").write_text("t,x,y\n0,0,10\n1,0,10\n")
    with pytest.raises(studio.InputError, match="Head the columns x, y, z"):
        studio.analyse("linear-delta", table="poses.csv")


def test_a_variable_that_no_leg_uses_is_refused():
    record = example("leaning-delta-sizing")
    record["variables"]["spare"] = [1, 2]
    with pytest.raises(studio.InputError, match=r"variables\.spare: no leg uses it"):
        problem_of(record)


def test_a_workspace_out_of_reach_is_called_so():
    record = example("linear-delta-sizing")
    record["variables"]["rod"] = [10, 20]
    problem = problem_of(record)
    assert problem.advice(problem.sample(1)[0], False).startswith("The legs can't reach")


def with_leg(**changes):
    file = as_legs("delta")
    return file | {"legs": [file["legs"][0], file["legs"][1] | changes, file["legs"][2]]}


@pytest.mark.parametrize(
    ("file", "message"),
    [
        (
            as_legs("delta") | {"motion": []},
            "there are 3, but the platform moves in x, y, z, alpha",
        ),
        (with_leg(axis=[0, 0, "arm - arm"]), r"legs\[2\].axis: is zero"),
        (with_leg(zero=[-1, 0, 0]), r"legs\[2\].zero: is 30° from `axis`"),
        (
            with_leg(rod="fore_arm"),
            r"legs\[2\].rod: 'fore_arm' is no dimension. Did you mean 'forearm'",
        ),
        (with_leg(rod="Arm"), "'Arm' is no dimension. Add it, or write 'arm'"),
        (with_leg(rod=0.001), r"can't be assembled. Move it under \[home\], or change the \[dim"),
        (with_leg(rod="-arm"), r"legs\[2\].rod: -0.3 is no length"),
        (with_leg(rod="sqrt(-arm)"), "is infinite or undefined"),
        (with_leg(rod=True), r"legs\[2\].rod: True won't do"),
        (with_leg(type="strut"), "has no `arm`"),
        (as_legs("delta") | {"constraints": {"leg_length": [1, 2]}}, "has no such limit"),
        (as_legs("delta") | {"manipulator": "delta"}, "legs: a delta has its own"),
        (example("delta", duty={"payload": 1}), "unit: is missing"),
        (example("delta", constraints={"max_joint_speed": 1}), r"needs `speed` under \[duty\]"),
        (
            example("linear-delta", dimensions={"base_radius": 9, "platform_radius": 9, "rod": 50}),
            "singular everywhere",
        ),
        (
            as_legs("stewart")
            | {
                "dimensions": example("stewart")["dimensions"]
                | {"base_half_gap": 30, "platform_half_gap": 30}
            },
            "singular everywhere",
        ),
    ],
)
def test_a_bad_machine_is_refused_with_its_cause(file, message):
    with pytest.raises(studio.InputError, match=message):
        studio.analyse(file)


def test_names_in_formulas_keep_their_letter_case():
    file = example("legs")
    file["legs"][0]["base"] = ["2R - 3r + E", "1e2 - x", 0]
    file["dimensions"] |= {"E": 50, "x": 120}
    assert Machine(file).kinematics.layout.base[0, 0] == pytest.approx([180, -20, 0])


@pytest.mark.parametrize(
    "name", ["linear-delta", "leaning-delta", pytest.param("servo-stewart", marks=pytest.mark.slow)]
)
def test_the_new_sizings_keep_their_limits_and_report_their_worst(name):
    problem, random = studio.load_problem(f"{name}-sizing"), np.random.default_rng(1)
    best = studio.run(problem, trials=4)["best"]
    assert best["feasible"] and least_margin(problem, best["variables"], random, 100_000) >= 0
    poses = problem.region.poses(problem.region.dense)
    poses[:, 2] += best["variables"].get("task_height", 0)
    table = studio.analyse(best["mechanism"], table=poses)
    for figure, key in ("joint_effort", "joint_efforts"), ("position_error", "position_error"):
        if key in table:
            assert (
                0.97 * best["metrics"][figure]
                < table[key].max()
                <= best["metrics"][figure] * (1 + 1e-6)
            )


def test_a_stewart_of_legs_is_sized_as_the_built_in_one():
    record = example("stewart-sizing", manipulator="legs", legs=as_legs("stewart")["legs"])
    own, legs = studio.load_problem("stewart-sizing"), problem_of(record)
    designs = own.sample(3)
    for name, values in own.evaluate(designs).metrics.items():
        assert legs.evaluate(designs).metrics[name] == pytest.approx(values)
    assert legs.evaluate(designs).margins == pytest.approx(own.evaluate(designs).margins)
