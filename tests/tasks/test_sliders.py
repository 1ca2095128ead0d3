"""Sliders in generated linkages."""

import numpy as np
import pytest

import studio
from tests.support import assert_gradients, example, problem_of, slider_crank_target

PUSH = {
    "task": "function",
    "input": "slider",
    "target": [{"input": [0, 50], "output": "1.2 * x + x^2 / 200"}],
    "constraints": {"min_transmission_angle": 30, "max_length_ratio": 6},
}


@pytest.mark.parametrize(("task", "timed"), [("path", True), ("path", False), ("motion", False)])
def test_a_random_slider_crank_is_found_again(cli, task, timed):
    record, size = slider_crank_target(np.random.default_rng(3), task, timed)
    best = studio.run(problem_of(record), trials=4000, target=1e-7 * size)["best"]
    assert best["feasible"] and best["objective"] <= 1e-7 * size
    direction = (best["mechanism"]["sliders"]["guide"]["angle"] + 180) % 360 - 180
    assert f"{direction:.6g}" in cli("show", 1).out.partition("Guides")[2]
    inputs = best.get("inputs") or record["target"]["timing"]
    for at, wanted in zip(inputs[::5], record["target"]["points"][::5], strict=True):
        traced = studio.analyse(best["mechanism"], at=at)["points"]["P"]["position"]
        assert traced == pytest.approx(wanted[:2], abs=1e-6 * size)


def test_a_push_turns_a_lever_as_the_law_of_cosines_says():
    best = studio.run(problem_of(PUSH), trials=320)["best"]
    mechanism, travel = best["mechanism"], np.linspace(0, 50, 26)
    b, c, d = (complex(*mechanism["points"][name]) for name in "BCD")
    drive, output = mechanism["input"], mechanism["output"]
    base = b + drive["sense"] * (travel - drive["value"]) - d
    opening = np.arccos(
        (abs(c - d) ** 2 + abs(base) ** 2 - abs(c - b) ** 2) / abs(2 * (c - d) * base)
    )
    lever = np.unwrap(np.angle(base)) + np.sign(np.angle((c - d) / (b - d))) * opening
    errors = (
        output["value"]
        + output["sense"] * np.degrees(lever - lever[0])
        - 1.2 * travel
        - travel**2 / 200
    )
    assert best["feasible"] and best["objective"] < 0.1
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(best["objective"])


@pytest.mark.parametrize(
    "record",
    [
        PUSH | {"output": "slider"},
        slider_crank_target(np.random.default_rng(0), timed=True)[0],
    ],
)
def test_gradients_follow_a_guides_direction(record):
    problem = problem_of(record)
    assert any(variable.name.endswith(".angle") for variable in problem.variables)
    designs = problem.sample(50, seed=1)
    model = problem.model(design := designs[problem.evaluate(designs).margins[:, 0].argmax()])
    assert_gradients(model, design[model.free], 1e-3)


@pytest.mark.parametrize(
    ("record", "message"),
    [
        (PUSH | {"constraints": {"full_turn": True}}, "a slider makes no turn"),
        (example("ellipse-10", input="slider"), "needs its travel at each target"),
    ],
)
def test_what_a_slider_cant_drive_is_refused(record, message):
    with pytest.raises(studio.InputError, match=message):
        problem_of(record)
