"""Scatter and backlash to first order, against builds that another solver assembles."""

import numpy as np
import pytest

import studio
from studio.tasks.linkage.evaluation.tolerance_samples import ToleranceSamples
from tests.builds import Builds
from tests.support import example, problem_of

FIT = {"length": 0.02, "pivot": 0.03, "play": 0.05}
CHECK = {
    "points": {"A": [0, 0], "B": [0, 30], "C": [90, 60], "D": [100, 0]},
    "links": {"ground": ["A", "D"], "crank": ["A", "B"], "rod": ["B", "C"], "rocker": ["D", "C"]},
    "input": {"link": "crank"},
    "output": {"link": "rocker"},
}
MOTOR = CHECK | {
    "input": {"link": "rod", "relative_to": "crank", "sense": -1},
    "output": {"point": "C"},
}
ANGLED = {
    "slot": {"link": "block", "guide": "lever", "angle": 80},
    "ways": {"link": "ram", "angle": 0},
}
SWING = {"input": [0, 90], "output": "x / 3", "points": 4}
POSES = [[0, 0, 0], [30, 50, 20], [80, 70, 45], [140, 40, 60]]
POINTS = [pose[:2] for pose in POSES]
SIZED = {"constraints": {"link_length": [20, 200]}}


def own(name, point, low, high, **changes):
    """A problem that tunes an example, over a range of its input."""
    drawing = {k: v for k, v in example(name, **changes).items() if k not in ("build", "springs")}
    drawing = {k: v for k, v in drawing.items() if k not in ("masses", "loads", "gravity")}
    target = {"input": [low, high], "output": "x / 9", "points": 4}
    return {
        "mechanism": drawing,
        "movable": {point: 1},
        "target": target,
        "given": {"as_drawn": True},
    }


KINDS = {
    "four-bar": {"target": SWING} | SIZED,
    "watt": {"linkage": "watt-2", "target": SWING} | SIZED,
    "slider": {"linkage": "six-bar", "output": "slider", "target": SWING},
    "pushed by a slider": {"input": "slider", "target": SWING | {"input": [0, 30]}} | SIZED,
    "cylinder": {"input": "actuator", "actuator": {"length": [100, 130]}}
    | {"target": SWING | {"input": [100, 130]}},
    "assur group": {"linkage": "stephenson-2", "target": SWING | {"input": [0, 40]}} | SIZED,
    "timed path": {"task": "path", "target": {"points": POINTS, "timing": [0, 30, 60, 90]}},
    "untimed path": {"task": "path", "linkage": "six-bar", "target": {"points": POINTS}},
    "path of a slider-crank": {"task": "path", "linkage": "slider-crank"}
    | {"target": {"points": POINTS}},
    "motion": {"task": "motion", "characteristic_length": 50, "target": {"points": POSES}},
    "moving guide": own("shaper", "B", 0, 200),
    "guide at an angle": own("shaper", "B", 0, 200, sliders=ANGLED),
    "motor on a link": {"mechanism": MOTOR, "movable": {"C": 1}, "task": "path"}
    | {"target": {"points": [[90, 60], [80, 57], [65, 50]]}},
    "yoke": own("scotch-yoke", "B", 0, 200),
    "barrel and piston": own("boom", "C", 500, 600),
    "damper": own("bicycle-suspension", "C", 0, 8),
}


def sound_design(keys):
    problem = problem_of({"task": "function", "tolerances": FIT} | keys)
    designs = problem.sample(2000, 1)
    if problem.target.inputs is None:  # it must be near its points, or their inputs jump
        plain = problem_of(keys | {"constraints": {"min_transmission_angle": 30}})
        designs = plain.screen(problem.resample(designs[0], 16, 1), 1, None).designs
    else:
        designs = designs[np.argsort(-problem.evaluate(designs).metrics["min_transmission_angle"])]
    metrics = problem.recheck(designs[:300]).metrics
    return problem, designs[
        np.argmax(np.minimum(metrics["min_transmission_angle"], 35) - metrics["length_ratio"] / 9)
    ]


def test_the_scatter_of_the_specifications_four_bar():
    target = {"input": [0, 330], "output": "0", "points": 12}
    tolerances = {"length": 0.1, "pivot": 0.15, "play": 0.2}
    record = {"task": "function", "mechanism": CHECK, "movable": {"C": 1}, "target": target}
    problem = problem_of(record | {"tolerances": tolerances})
    metrics = problem.recheck(problem.given_starts()).metrics
    assert metrics["scatter"] == pytest.approx(0.2359, abs=5e-5)
    assert metrics["built_rms_error"] == pytest.approx(np.hypot(metrics["rms_error"], 0.2359), 1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_scatter_is_that_of_random_builds(kind):
    problem, design = sound_design(KINDS[kind])
    described, target = problem.describe(design), problem.target
    mechanism, inputs = described["mechanism"], np.array(described.get("inputs", target.inputs))
    exact = Builds(mechanism).outputs(inputs, target.angle_length)
    changes = Builds(mechanism, 6000, **FIT).outputs(inputs, target.angle_length) - exact
    if target.inputs is None:
        way = Builds(mechanism).outputs(inputs + 1e-4, target.angle_length) - exact
        way /= np.linalg.norm(way, axis=2, keepdims=True)
        changes -= np.sum(changes * way, axis=2, keepdims=True) * way
    (scatter,) = problem.recheck(design[None]).metrics["scatter"]
    assert scatter == pytest.approx(np.sqrt(np.sum(changes**2, axis=2).mean()), rel=0.035)
    # A study of tolerances finds it by another way, from the gradients of the errors.
    configuration = problem.space.configuration(design)
    samples = ToleranceSamples(configuration, configuration.local(design))
    assert samples.scatter(problem.keys.tolerances.fit) == pytest.approx(scatter, rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_backlash_is_the_farthest_that_the_play_can_move_the_output(kind):
    problem, design = sound_design(KINDS[kind])
    described, arc = problem.describe(design), problem.target.angle_length
    mechanism, inputs = described["mechanism"], np.linspace(*described["working_range"], 61)
    exact, builds = Builds(mechanism).outputs(inputs, arc), Builds(mechanism, 1, play=1)
    holes = [hole for hole, offset in builds.plays.items() if offset.any()]
    tries = [(hole, way) for hole in [*holes, *builds.gaps, "eyes"] for way in (1, 1j)]
    builds = Builds(mechanism, len(tries))
    for k, (joint, way) in enumerate(tries):
        if joint in holes:
            builds.plays[joint][k] = 1e-4 * way
        elif way == 1:  # a cylinder has two eyes
            (builds.eyes if joint == "eyes" else builds.gaps[joint])[k] = 1e-4 * (
                1 + (joint == "eyes")
            )
    effects = (builds.outputs(inputs, arc) - exact).reshape(-1, 2, *exact.shape[1:]) / 1e-4
    ways = np.random.default_rng(0).normal(size=(exact.shape[2], 1500))
    moved = np.linalg.norm(effects @ (ways / np.linalg.norm(ways, axis=0)), axis=1).sum(axis=0)
    (backlash,) = problem.recheck(design[None]).metrics["backlash"]
    assert backlash == pytest.approx(FIT["play"] * moved.max(), rel=5e-3)


def test_a_rockers_backlash_has_a_closed_form():
    # Each of the four pins bears the rod's force. Two have one loose hole, and two have two.
    study = studio.tolerances(CHECK, length=0, pivot=0, play=0.2, builds=5)
    poses = studio.analyse(CHECK, start=0, stop=360, step=1)
    arm = np.hypot(10, 60) * np.sin(np.radians(poses["transmission_angles"]["C"]))
    assert study["looseness"]["backlash"] == pytest.approx(np.degrees(6 * 0.2 / arm))
    joints = study["looseness"]["joints"]
    assert (
        joints["pin B"]
        == pytest.approx(2 * joints["pin A"])
        == pytest.approx(study["backlash"] / 3)
    )


@pytest.mark.parametrize(
    "name", ["crank-rocker", "slider-crank", "shaper", "jansen-leg", "tipper-bed", "excavator"]
)
def test_a_studys_own_builds_agree_with_its_first_order(name):
    study = studio.tolerances(name, builds=1500, **FIT)
    assert study["sampled_rms_error"] == pytest.approx(study["built_rms_error"], rel=0.05)
    band = {key: np.array(values) for key, values in study["band"].items()}
    assert (band["high"] <= 1.01 * band["worst_case"]).all()


@pytest.mark.slow
def test_a_quick_evaluation_interpolates_the_scatter_closely():
    problem = problem_of(example("printed-dwell"))
    designs = problem.sample(4000, 1)
    designs = designs[problem.evaluate(designs).metrics["min_transmission_angle"] > 20]
    quick, dense = problem.evaluate(designs).metrics, problem.recheck(designs).metrics
    assert len(designs) > 5
    assert quick["scatter"] == pytest.approx(dense["scatter"], rel=0.01)


@pytest.mark.slow
def test_the_scatter_of_a_rate_is_that_of_the_rate():
    target = {"input": [20, 80], "rate": "0.3", "points": 3}
    problem, design = sound_design({"target": target} | SIZED)
    mechanism, inputs = problem.describe(design)["mechanism"], np.add.outer([20, 50, 80], [0, 0.01])
    exact, built = (
        b.outputs(inputs.ravel()) for b in (Builds(mechanism), Builds(mechanism, 3000, **FIT))
    )
    rates = np.diff((built - exact).reshape(-1, 3, 2)) / 0.01
    (scatter,) = problem.recheck(design[None]).metrics["scatter"]
    assert scatter == pytest.approx(np.sqrt(np.mean(rates**2)), rel=0.035)


@pytest.mark.slow
def test_the_sensitivity_of_an_untimed_path_counts_its_held_end_in_full():
    keys = {"task": "path", "target": {"points": POINTS}, "objective": "rms"}
    _, design = sound_design(keys)
    problem = problem_of(keys | {"tolerances": FIT, "constraints": {"max_sensitivity": 1e3}})
    (sensitivity,) = problem.recheck(design[None]).metrics["sensitivity"]
    configuration = problem.space.configuration(design)
    samples = ToleranceSamples(configuration, configuration.local(design))
    sizes = samples.deviations.tolerances(problem.keys.tolerances.fit)
    added = sizes @ np.linalg.norm(samples.slopes[: len(sizes)], axis=1)
    assert sensitivity == pytest.approx(added.max(), rel=1e-6)
    assert added[0] > (sizes @ np.linalg.norm(samples.effects[: len(sizes)], axis=1))[0]
