"""The trace between the targets: stray, shape, and targets that are drawn."""

import re
from pathlib import Path

import numpy as np
import pytest
import shapely

import studio
from tests.support import problem_of, simulate

ELBOW = [[0, 2], [0, 1], [0, 0], [0.7, 0], [1.5, 0]]
LIMITS = {"min_transmission_angle": 15}
CASES = {
    "open": ({"points": ELBOW}, {}),
    "closed": ({"points": ELBOW, "closed": True}, {}),
    "timed": ({"points": ELBOW, "timing": [10, 50, 90, 120, 150]}, {}),
    "open, on a whole turn": ({"points": ELBOW}, {"full_turn": True}),
    "timed, on a whole turn": (
        {"points": ELBOW, "timing": [10, 50, 90, 120, 150]},
        {"full_turn": True},
    ),
}


def measures(target, best):
    inputs, closed = target.get("timing") or best["inputs"], target.get("closed")
    z = simulate(
        best["mechanism"], np.linspace(inputs[0], inputs[0] + 360 if closed else inputs[-1], 3000)
    )[0]["P"]
    trace = shapely.LineString(np.column_stack([z.real, z.imag]))
    line = (shapely.LinearRing if closed else shapely.LineString)(target["points"])
    shares = (np.arange(1000) + 0.5) / 1000
    ways = (
        shapely.distance(a.interpolate(shares, normalized=True), b)
        for a, b in ((trace, line), (line, trace))
    )
    return sum(way.mean() for way in ways), shapely.distance(
        shapely.points(trace.coords), line
    ).max()


@pytest.mark.parametrize("case", CASES)
def test_shape_and_stray_are_what_shapely_measures(case):
    target, limits = CASES[case]
    record = {
        "task": "path",
        "objective": "shape",
        "target": target,
        "constraints": LIMITS | limits,
    }
    best = studio.run(problem_of(record), time=60, target=0.2, workers=1)["best"]
    assert best["feasible"] and best["objective"] < 0.2
    assert (best["objective"], best["metrics"]["stray"]) == pytest.approx(
        measures(target, best), rel=0.01, abs=3e-4
    )


def test_a_trace_that_loops_away_is_noted_and_the_advice_mends_it():
    points = [[0, 0], [0.2, 0], [0.4, 0.1], [0.6, 0.1]]
    record = {
        "task": "path",
        "target": {"points": points, "timing": [0, 5, 10, 350]},
        "constraints": LIMITS,
    }
    record["given"] = {"lengths": {"A B": [1, 2]}}
    result = studio.run(problem_of(record), trials=64)
    bound = float(re.search(r"its trace strays .* max_stray = ([\d.]+)", result["advice"])[1])
    assert result["best"]["metrics"]["stray"] > 2 * bound
    record["constraints"] = LIMITS | {"max_stray": bound}
    mended = studio.run(problem_of(record), time=60, target=1)
    assert (
        measures(record["target"], mended["best"])[1] <= 1.001 * bound
        and "strays" not in mended["advice"]
    )


def test_a_drawn_curve_is_traced_for_its_shape():
    Path("egg.svg").write_text(
        '<svg width="9cm" height="9cm" viewBox="0 0 90 90"><ellipse cx="40" cy="30" rx="30" ry="10"/></svg>'
    )
    record = {"task": "path", "unit": "mm", "target": {"file": "egg.svg"}, "constraints": LIMITS}
    result = studio.run(problem_of(record), time=60, target=0.3)
    assert result["objectives"][0]["name"] == "shape" and result["best"]["working_range"] == [
        0,
        360,
    ]
    z = simulate(result["best"]["mechanism"], np.arange(360.0))[0]["P"] - (40 - 30j)
    assert np.hypot(z.real / 30, z.imag / 10) == pytest.approx(1, abs=0.1)
    Path("egg.svg").unlink()
    studio.report(1, output="egg.html")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"task": "function", "target": {"input": [0, 9], "output": "x"}, "objective": "shape"},
            "for a path",
        ),
        (
            {"target": {"points": ELBOW, "closed": True}, "constraints": {"full_turn": False}},
            "whole turn",
        ),
        ({"target": {"points": ELBOW, "curve": 1}}, "only goes with `file`"),
        ({"target": {"file": "a.svg", "timing": [0, 1]}}, "doesn't go with a drawing"),
        ({"task": "motion", "target": {"file": "a.svg"}}, "no angles"),
    ],
)
def test_what_has_no_meaning_is_refused(keys, message):
    with pytest.raises(studio.InputError, match=message):
        problem_of({"task": "path"} | keys)
