"""The stroke task for more than four links, against a dense sweep."""

import numpy as np
import pytest

import studio
from tests.support import example, output_angles, problem_of

INPUTS = np.arange(36_000) / 100


def assert_stroke(best, readings, stroke, time_ratio):
    rising = np.roll(readings, -1) > readings
    slow = max(rising.mean(), 1 - rising.mean())
    assert best["feasible"] and (rising != np.roll(rising, 1)).sum() == 2
    assert [np.ptp(readings), best["stroke"]] == pytest.approx([stroke] * 2, rel=1e-5)
    assert [slow / (1 - slow), best["time_ratio"]] == pytest.approx([time_ratio] * 2, rel=2e-3)


def swept(mechanism):
    return studio.analyse(mechanism, start=0, stop=360, step=0.02)["output"]["value"][:-1]


def best_of(stroke, time_ratio, **keys):
    record = {"task": "stroke", "target": {"stroke": stroke, "time_ratio": time_ratio}, **keys}
    return studio.run(problem_of(record), trials=400, target=20, seed=1, workers=1)["best"]


@pytest.mark.parametrize(
    ("linkage", "stroke", "time_ratio"), [("watt", 200, 1.2), ("stephenson", 100, 2)]
)
@pytest.mark.slow
def test_a_six_bar_swings_as_no_four_bar_can(linkage, stroke, time_ratio):
    best = best_of(stroke, time_ratio, linkage=linkage, constraints={"max_length_ratio": 6})
    readings = np.unwrap(output_angles(best["mechanism"], INPUTS), period=360)
    assert best["linkage"].startswith(linkage)
    assert_stroke(best, readings, stroke, time_ratio)


@pytest.mark.slow
def test_a_ram_returns_faster_than_that_of_any_slider_crank():
    best = best_of(
        100, 3.2, linkage="six-bar", output="slider", constraints={"max_length_ratio": 6}
    )
    assert_stroke(best, swept(best["mechanism"]), 100, 3.2)


@pytest.mark.slow
def test_the_shaper_is_tuned():
    movable = {"B": [0, 40], "E": [0, 80], "F": 40}
    best = best_of(400, 1.8, mechanism=example("shaper"), movable=movable)
    assert_stroke(best, swept(best["mechanism"]), 400, 1.8)
    # The lever turns back where it touches the crank's circle.
    at = {name: complex(*xy) for name, xy in best["mechanism"]["points"].items()}
    quick = 2 * np.degrees(np.arccos(abs(at["B"] - at["A"]) / abs(at["D"] - at["A"])))
    assert (360 - quick) / quick == pytest.approx(1.8, rel=1e-4)
