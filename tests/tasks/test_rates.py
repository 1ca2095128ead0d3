"""Limits and objectives on the output's rates, against differences of its positions."""

import numpy as np
import pytest

import studio
from tests.support import (
    assert_gradients,
    example,
    made_target,
    output_angles,
    problem_of,
    simulate,
)

LOG = example("log-scale")
SWING = {
    "task": "stroke",
    "speed": 3,
    "target": {"stroke": 60, "time_ratio": 1.2},
    "constraints": {"max_length_ratio": 6, "min_transmission_angle": 30},
}
PATH = made_target(np.random.default_rng(1), "path", count=12)[0]


def limited(record, **limits):
    return record | {"constraints": record["constraints"] | limits}


def peaks(mechanism, low, high, speed=1):
    """By differences, under the names of the metrics."""
    inputs, step = np.linspace(low, high, 7201, retstep=True)
    inputs, step = np.r_[low - step, inputs, high + step], np.radians(step)
    if "point" in mechanism["output"]:
        places = simulate(mechanism, inputs)[0][mechanism["output"]["point"]]
    else:
        places = np.unwrap(np.radians(output_angles(mechanism, inputs)))
    fastest = abs(places[2:] - places[:-2]).max() / (2 * step)
    return {
        "velocity": fastest * abs(speed),
        "acceleration": abs(np.diff(places, 2)).max() * (speed / step) ** 2,
        "mechanical_advantage": 1 / fastest,
    }


def best_of(record, trials=24):
    best = studio.run(problem_of(record), trials=trials, seed=1, workers=1)["best"]
    assert best["feasible"]
    return best


# The exact logarithm breaks each of these limits.
@pytest.mark.parametrize(
    ("key", "value", "inputs"),
    [
        ("max_velocity", 2.4, (0, 60)),
        ("max_acceleration", 2, (0, 60)),
        ("min_mechanical_advantage", 0.9, (10, 40)),
    ],
)
@pytest.mark.slow
def test_a_limit_holds_at_the_problems_speed(key, value, inputs):
    record, name = limited(LOG | {"speed": -2}, **{key: value}), key.partition("_")[2]
    if "advantage" in key:
        record = limited(record, advantage_range=list(inputs))
    best = best_of(record)
    measured = peaks(best["mechanism"], *inputs, speed=2)[name]
    assert best["metrics"][name] == pytest.approx(measured, rel=1e-4)
    assert (measured / value if key.startswith("max") else value / measured) < 1 + 1e-4


@pytest.mark.parametrize(
    ("objective", "inputs"),
    [("velocity", (0, 360)), ("acceleration", (0, 360)), ("mechanical-advantage", (-30, 40))],
)
@pytest.mark.slow
def test_an_objective_is_the_peak_and_beats_a_design_that_ignores_it(objective, inputs):
    record, name = SWING | {"objective": objective}, objective.replace("-", "_")
    if "advantage" in objective:
        record = limited(record, advantage_range=list(inputs))
    best = best_of(record, trials=200)
    measured = peaks(best["mechanism"], *inputs, speed=3)[name]
    assert best["objective"] == pytest.approx(measured, rel=1e-4)
    other = peaks(best_of(SWING, trials=200)["mechanism"], *inputs, speed=3)[name]
    assert measured > other if "advantage" in objective else measured < other


@pytest.mark.slow
def test_a_traced_point_has_the_sizes_of_its_rates():
    best = best_of(limited(PATH, max_velocity=5, max_acceleration=50), trials=8)
    measured = peaks(best["mechanism"], 0, 360)
    for name in "velocity", "acceleration":
        assert best["metrics"][name] == pytest.approx(measured[name], rel=1e-4)


@pytest.mark.slow
def test_gradients_of_the_rates():
    limits = {"max_velocity": 1, "max_acceleration": 1, "min_mechanical_advantage": 1}
    problem = problem_of(limited(LOG, advantage_range=[10, 40], **limits))
    designs = problem.sample(100, seed=1)
    design = designs[problem.evaluate(designs).margins[:, 0].argmax()]
    model = problem.model(design)
    assert_gradients(model, design[model.free], 1e-3)


@pytest.mark.slow
def test_the_plots_show_the_figures_and_the_range_that_counts():
    limits = {"max_velocity": 9, "max_acceleration": 90, "min_mechanical_advantage": 0.5}
    best = best_of(limited(SWING, advantage_range=[-30, 40], **limits), trials=200)
    figures = studio.figures(1)
    for name in "velocity", "acceleration":
        drawn = figures[name].axes[0].lines[0].get_ydata()
        assert abs(drawn).max() == pytest.approx(best["metrics"][name], rel=1e-2)
    inputs, held = figures["mechanical-advantage"].axes[0].lines[1].get_data()
    assert np.nanmin(held) == pytest.approx(best["metrics"]["mechanical_advantage"], rel=5e-2)
    assert (np.isnan(held) == ((inputs > 40) & (inputs < 330))).mean() > 0.99


@pytest.mark.parametrize(("drive", "ends"), [("crank", [10, 40]), ("slider", [20, 80])])
@pytest.mark.slow
def test_the_range_that_counts_follows_the_scale(drive, ends):
    limits = {"min_mechanical_advantage": 0.1, "advantage_range": [10, 40]}
    best_of(limited(LOG | {"input": drive}, **limits))
    inputs, held = studio.figures(1, scale=2)["mechanical-advantage"].axes[0].lines[1].get_data()
    assert inputs[~np.isnan(held)][[0, -1]] == pytest.approx(ends, abs=1)


@pytest.mark.parametrize(
    ("record", "inputs", "message"),
    [
        (LOG, [40, 10], "runs backwards"),
        (LOG, [10, 10], "is empty"),
        (LOG, [0, 90], "the input runs from 0 to 60"),
        (SWING, [0, 400], "longer than a turn"),
        (limited(example("ellipse-10"), full_turn=False), [0, 40], "no set inputs"),
    ],
)
def test_a_bad_range_is_refused(record, inputs, message):
    with pytest.raises(studio.InputError, match=f"advantage_range: .*{message}"):
        problem_of(limited(record, min_mechanical_advantage=1, advantage_range=inputs))


def test_a_range_needs_a_use_and_an_objective_needs_a_bound_on_the_error():
    with pytest.raises(studio.InputError, match="advantage_range: nothing uses it"):
        problem_of(limited(LOG, advantage_range=[0, 10]))
    with pytest.raises(studio.InputError, match="Add max_error, max_rms_error or"):
        problem_of(LOG | {"objective": "velocity"})


@pytest.mark.slow
def test_a_front_of_the_error_and_two_rates():
    problem = problem_of(LOG | {"objective": ["rms", "velocity", "acceleration"]})
    front = studio.run(problem, solver="nsga2", trials=200, seed=1, workers=1)["front"]
    values = np.array([list(design["objectives"].values()) for design in front])
    assert len(front) > 1 and not (values[:, None] < values).all(axis=2).any()
    for design in front[0], front[-1]:
        measured = peaks(studio.show(1, trial=design["trial"])["best"]["mechanism"], 0, 60)
        for name in "velocity", "acceleration":
            assert design["objectives"][name] == pytest.approx(measured[name], rel=1e-3)
