"""Each remedy that spells out a key or a command is applied as written, and must then work."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest

import studio
from tests.support import example, problem_of


def advice(call, *arguments, **options):
    """The `key = value` pairs of a refusal."""
    with pytest.raises(studio.InputError) as refused:
        call(*arguments, **options)
    pairs = re.findall(r'\w+ = (?:".*?"|\[.*?]|{.*?}|-?\d+)', str(refused.value))
    return tomllib.loads(pairs[0])


TABLES = {
    "a time": ("t (s),flap\n0,0\n1,5\n2,0", [0, 180, 360], [0, 5, 0]),
    "a second table": ("0,0\n9,1\n18,3\n\na,b\n5,5", [0, 9, 18], [0, 1, 3]),
    "a total under radians": ("a (rad),b\n0,0\n1,1\nsum,1", [0, 57.29578], [0, 1]),
    "decimals": ("0;1,234\n90;2,500", [0, 90], [1.234, 2.5]),
    "row numbers": ("1,0,0\n2,10,4\n3,20,9", [0, 10, 20], [0, 4, 9]),
    "a time beside": ("time (s),cam (deg),flap (deg)\n0,0,0\n0.1,10,4", [0, 10], [0, 4]),
}


@pytest.mark.parametrize("case", TABLES)
def test_remedies_for_tables(case):
    content, inputs, outputs = TABLES[case]
    Path("t.csv").write_text(content)
    record = {"task": "function", "target": {"file": "t.csv"}}
    record["target"] |= advice(problem_of, record)
    target = problem_of(record).target
    assert [*target.inputs, *target.wanted[0]] == pytest.approx(inputs + outputs)


@pytest.mark.parametrize(
    ("task", "content", "kind"),
    [
        ("function", "a (deg),b (mm)\n0,0\n9,1", "Travel"),
        ("motion", "x,y,z\n0,0,0\n1,1,0", "PointPath"),
    ],
)
def test_remedies_at_the_top_of_the_file(task, content, kind):
    Path("t.csv").write_text(content)
    record = {"task": task, "target": {"file": "t.csv"}}
    assert type(problem_of(record | advice(problem_of, record)).target).__name__ == kind


@pytest.mark.parametrize("segment", [{"motion": "rise", "input": [0, 90]}, {"output": "x / 3"}])
def test_remedies_for_segments(segment):
    record = {"task": "function", "target": segment}
    record["target"] = segment | advice(problem_of, record)
    assert problem_of(record).target.wanted.max() == pytest.approx(30)


@pytest.mark.parametrize("unit", [1, 1000])
def test_a_delta_is_told_a_height_in_its_own_unit(unit):
    sizes = {
        "base_radius": [0.08, 0.2],
        "platform_radius": [0.04] * 2,
        "arm": [0.1, 0.3],
        "forearm": [0.25, 0.7],
    }
    record = {"task": "sizing", "manipulator": "delta", "workspace": {"radius": 0.1 * unit}}
    record["variables"] = {name: [unit * end for end in ends] for name, ends in sizes.items()}
    record["variables"] |= advice(problem_of, record)
    assert studio.run(problem_of(record), trials=4)["best"]["feasible"]


def test_elbows_are_set_as_told_and_a_3_psp_has_none():
    robot = example("five-bar", constraints={})
    joints = studio.analyse(robot | {"modes": [1, 1]}, pose=[0.1, 0.8])["joints"]
    mended = robot | advice(studio.analyse, robot, joints=joints)
    assert studio.analyse(mended, joints=joints)["joints"] == pytest.approx(joints)
    leaning = {"manipulator": "3-psp", "dimensions": {"base_radius": 1, "leg_angle": 60}}
    with pytest.raises(studio.InputError, match=r"singularity\. Stay nearer") as refused:
        studio.analyse(leaning, joints=[2, 2, 2])
    home = [float(value) for value in str(refused.value).rpartition(":")[2].strip(" .").split(",")]
    assert not studio.analyse(leaning, joints=home)["singular"]


def test_a_point_is_given_a_direction_as_told():
    drawing = example("crank-rocker", output={"point": "C"})
    record = {
        "task": "function",
        "mechanism": drawing,
        "movable": {"C": 9},
        "target": {"table": [[0, 0], [30, 2]]},
    }
    drawing["output"] |= advice(problem_of, record)
    assert problem_of(record).keys.slides


def test_a_lower_bound_is_never_offered_for_an_upper_one():
    with pytest.raises(studio.InputError) as refused:
        problem_of(example("log-scale", constraints={"max_transmission_angle": 120}))
    assert "Did you mean 'min_" not in str(refused.value)


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "shaper"],
        ["run", "delta"],
        ["analyse", "log-scale"],
        ["analyse", "geneva"],
        ["mobility", "log-scale"],
        ["workspace", "shaper"],
    ],
)
def test_the_command_that_is_named_takes_the_file(cli, arguments):
    command = shlex.split(re.search(r"`studio (.*?)`", cli(*arguments).err)[1])
    assert cli(*command, arguments[1], *["--trials", 16] * (command == ["run"])).status == 0
