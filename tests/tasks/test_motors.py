"""One's own mechanism, driven by a motor between two moving links."""

import numpy as np
import pytest

import studio
from tests.support import problem_of

CRANK_ROCKER = {
    "points": {"A": [0, 0], "B": [0, 1], "C": [3, 3], "D": [4, 0]},
    "links": {"ground": ["A", "D"], "crank": ["A", "B"], "rod": ["B", "C"], "rocker": ["D", "C"]},
    "output": {"link": "rocker"},
}


def tuning(link, base, **keys):
    return {
        "task": "function",
        "mechanism": CRANK_ROCKER | {"input": {"link": link, "relative_to": base}},
        "movable": {"C": 0.2},
        "target": {"input": [0, 60], "output": "x / 4", "points": 5},
        **keys,
    }


@pytest.mark.slow
@pytest.mark.parametrize("motor", [("crank", "rod"), ("rod", "crank")])
def test_both_links_of_a_motor_may_turn_fully(motor):
    """Only the rocker counts, and the law of cosines gives its swing."""
    problem = problem_of(tuning(*motor, constraints={"full_turn": True, "max_link_swing": 90}))
    column = [constraint.name for constraint in problem.constraints].index("max_link_swing")
    rod, rocker = np.hypot(3, 2), np.hypot(1, 3)
    ends = np.arccos((4**2 + rocker**2 - (rod + np.array([1, -1])) ** 2) / (2 * 4 * rocker))
    margin = problem.recheck(problem.given_starts()[:1]).margins[0, column]
    assert margin == pytest.approx(90 - np.degrees(ends[0] - ends[1]), abs=1e-3)


@pytest.mark.parametrize("motor", [("crank", "rod"), ("rod", "crank")])
def test_a_start_angle_is_only_for_a_crank_on_the_ground(motor):
    with pytest.raises(studio.InputError, match="this motor stands on a moving link"):
        problem_of(tuning(*motor, given={"start_angle": 140}))


def test_the_ground_cannot_be_driven():
    with pytest.raises(studio.InputError, match='Write link = "crank" and sense = -1'):
        studio.analyse(CRANK_ROCKER | {"input": {"link": "ground", "relative_to": "crank"}})
