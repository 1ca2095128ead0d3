"""Linkages that are no chain of dyads: the Stephenson-II."""

from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import fsolve

import studio
from studio.analysis.linkage import load_linkage
from studio.kinematics.planar.solving.linkage import Linkage
from tests.support import assert_gradients, example, problem_of

# A Stephenson-III that is driven by its follower is such a linkage.
DRAWING = example("lee-shin-s1")
DRAWING = {
    "points": {k: v["position"] for k, v in studio.analyse(DRAWING, at=50)["points"].items()},
    "links": DRAWING["links"],
    "input": {"link": "follower"},
    "output": {"link": "crank"},
}


def closed(mechanism, inputs, grown=None):
    """Each pose's points, by root finding on every length. `grown` lengthens one link of two pins."""
    drawn = {name: complex(*xy) for name, xy in mechanism["points"].items()}
    links, drive = dict(mechanism["links"]), mechanism["input"]
    fixed, crank = links.pop("ground"), links.pop(drive["link"])
    pivot = drawn[next(point for point in crank if point in fixed)]
    free = [name for name in drawn if name not in (*fixed, *crank)]
    guess = np.array([drawn[name] for name in free]).view(float)
    for reading in inputs:
        turn = np.exp(1j * np.radians(drive.get("sense", 1) * (reading - drive.get("value", 0))))
        known = drawn | {name: pivot + (drawn[name] - pivot) * turn for name in crank}

        def misses(values, known=known):
            at = known | dict(zip(free, values.view(complex), strict=True))
            return [
                abs(at[p] - at[q]) - abs(drawn[p] - drawn[q]) - (grown or {}).get(link, 0)
                for link, held in links.items()
                for p, q in combinations(held, 2)
            ]

        guess = fsolve(misses, guess, xtol=1e-13, full_output=True)[0]
        yield known | dict(zip(free, guess.view(complex), strict=True))


@pytest.mark.slow
def test_a_stephenson_2_beats_the_published_parabola():
    best = studio.run("parabola", trials=3000, target=0.010)["best"]
    mechanism, inputs = best["mechanism"], np.linspace(0, 90, 361)
    output = mechanism["output"]
    pivot, pin = mechanism["links"][output["link"]][:2]
    angles = np.unwrap([np.angle(at[pin] - at[pivot]) for at in closed(mechanism, inputs)])
    errors = output["value"] + output["sense"] * np.degrees(angles - angles[0]) - inputs**2 / 90
    assert best["feasible"] and best["linkage"] == "stephenson-2"
    assert abs(errors[::4]).max() == pytest.approx(best["objective"], abs=1e-6)
    assert best["objective"] <= 0.010


def test_a_groups_angle_is_how_fast_a_growing_bar_moves_its_pins():
    """For a dyad, 1 / sin of the usual angle is the same thing."""
    for drawing, count in (DRAWING, 3), (example("crank-rocker"), 1):
        reading = drawing["input"].get("value", 0)
        angles = studio.analyse(drawing, at=reading)["transmission_angles"]
        assert len(angles) == count
        measured = []
        for bar in drawing["links"].keys() - {"ground", drawing["input"]["link"]}:
            (less,), (more,) = (closed(drawing, [reading], {bar: step}) for step in (-1e-6, 1e-6))
            speeds = sum(abs(more[pin] - less[pin]) for pin in drawing["links"][bar]) / 2e-6
            measured += [np.degrees(np.arcsin(min(1 / speeds, 1)))] * (
                len(drawing["links"][bar]) == 2
            )
        for angle in angles.values():
            assert min(abs(angle - other) for other in measured) < 1e-3


def test_the_angle_vanishes_where_the_group_locks():
    swept = studio.analyse(DRAWING)
    assert [limit["kind"] for limit in swept["limits"]] == ["dead point"] * 2
    assert set(swept["min_transmission_angles"].values()) == {0}


def tuning():
    swept = studio.analyse(DRAWING, start=-2, stop=2, step=0.25)
    table = np.column_stack([swept["input"], swept["output"]["value"]]).tolist()
    bent = DRAWING | {
        "points": DRAWING["points"] | {"C": np.add(DRAWING["points"]["C"], 0.02).tolist()}
    }
    return {
        "task": "function",
        "mechanism": bent,
        "movable": {"C": 0.1},
        "target": [{"table": table}],
    }


@pytest.mark.slow
def test_a_drawing_with_a_group_is_tuned():
    best = studio.run(problem_of(tuning()), trials=160, target=1e-7)["best"]
    assert best["feasible"] and best["objective"] < 1e-6
    assert studio.tolerances(1, builds=20)["jammed_share"] == 0


@pytest.mark.parametrize("linkage", ["stephenson-2", "stephenson-2-triad"])
@pytest.mark.slow
def test_gradients_pass_through_a_group(linkage):
    problem = problem_of(
        example("parabola", linkage=linkage, constraints={"min_transmission_angle": 20})
    )
    designs = problem.sample(100, seed=1)
    model = problem.model(design := designs[problem.evaluate(designs).margins.min(axis=1).argmax()])
    assert_gradients(model, design[model.free], 1e-3)


def test_a_group_moves_the_same_however_far_it_is_followed():
    mechanism, inputs = load_linkage(DRAWING).mechanism, np.linspace(-3, 3, 9)
    motion = Linkage.of(mechanism).move(inputs)
    for k, points in enumerate(closed(DRAWING, inputs)):
        assert [motion.point(name)[0, k] for name in points] == pytest.approx([*points.values()])
