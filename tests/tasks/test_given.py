"""Given pivots, lengths, mirrors and readings."""

import numpy as np
import pytest

import studio
from tests.support import ROOT, assert_gradients, example, problem_of, simulate

SWING = {
    "task": "function",
    "target": {"input": [0, 90], "output": "x / 2 + x * x / 900", "points": 9},
}
ARC = {
    "task": "path",
    "target": {"points": [[0, 0], [1, 0.3], [2, 0.2], [3, -0.4]], "timing": [0, 40, 80, 120]},
}
TRAPEZOID = {
    "points": {"A": [0, 0], "B": [40, -150], "C": [1160, -150], "D": [1200, 0]},
    "links": {"ground": ["A", "D"], "left": ["A", "B"], "tie": ["B", "C"], "right": ["D", "C"]},
    "input": {"link": "left", "value": 5},
    "output": {"link": "right", "value": 7},
}
OWN = {
    "task": "function",
    "mechanism": TRAPEZOID,
    "movable": {"B": [60, 40], "C": [60, 40]},
    "target": {"input": [10, 35], "output": "0.9 * x + 3", "points": 6},
}
CASES = {
    "both pivots": (SWING, {"input_pivot": [3, 4], "output_pivot": [50, -20]}),
    "one pivot and an angle": (SWING, {"input_pivot": [3, 4], "start_angle": 200}),
    "a crank and its angle": (ARC, {"lengths": {"A B": 1.5}, "start_angle": 30}),
    "the ground": (SWING, {"lengths": {"A D": 100, "crank": [30, 50]}}),
    "three stock bars": (SWING, {"lengths": {"A B": 20, "B C": 70, "D C": 45}}),
    "all four": (SWING, {"lengths": {"A B": 20, "B C": 70, "D C": 45, "A D": 60}}),
    "ties": (ARC, {"lengths": {"B C": "D C", "C P": "A B"}, "input_pivot": [0, 3]}),
    "a mirror": (OWN, {"as_drawn": True, "mirror": [["B", "C"]]}),
    "a mirror and a length": (OWN, {"mirror": [["B", "C"]], "lengths": {"A B": 160}}),
    "an own crank's angle": (OWN, {"start_angle": -60, "lengths": {"B C": 1100}}),
    "its angle as drawn": (OWN, {"start_angle": -65, "as_drawn": True}),
}


def assert_given(record, given, mechanism):
    points = {name: complex(*xy) for name, xy in mechanism["points"].items()}

    def length(name):
        return abs(np.diff([points[p] for p in mechanism["links"].get(name, name.split())])[0])

    for key, point in ("input_pivot", "A"), ("output_pivot", "D"):
        assert mechanism["points"][point] == given.get(key, mechanism["points"][point])
    for name, wanted in given.get("lengths", {}).items():
        low, high = np.broadcast_to(length(wanted) if isinstance(wanted, str) else wanted, 2)
        assert low * (1 - 1e-6) <= length(name) <= high * (1 + 1e-6)
    if "start_angle" in given:
        at = simulate(mechanism, np.array(record["target"].get("input", [0])[:1]))[0]
        assert np.sign(at["B"] - at["A"]) == pytest.approx(
            np.exp(1j * np.radians(given["start_angle"]))
        )
    if "mirror" in given:
        assert points["C"] == pytest.approx(1200 - points["B"].conjugate())
    if given.get("as_drawn"):
        assert (mechanism["input"]["value"], mechanism["output"]["value"]) == (5, 7)
    for point, (x, y) in record.get("movable", {}).items() if "mirror" in given else ():
        moved = points[point] - complex(*TRAPEZOID["points"][point])
        assert abs(moved.real) <= x + 1e-6 and abs(moved.imag) <= y + 1e-6


@pytest.mark.parametrize("case", CASES)
def test_what_is_given_holds_and_the_gradients_allow_for_it(case):
    record, given = CASES[case]
    problem = problem_of(record | {"given": given, "constraints": {"min_transmission_angle": 10}})
    best = studio.run(problem, trials=96, workers=1)["best"]
    assert best["feasible"]
    assert_given(record, given, best["mechanism"])
    values = [best["variables"][v.name] for v in problem.variables]
    design = np.array(
        [
            v.choices.index(x) if v.choices else x
            for v, x in zip(problem.variables, values, strict=True)
        ]
    )
    model = problem.model(design)
    assert_gradients(model, design[model.free] + 1e-3 * model.scale * np.sin(model.free + 1), 1e-3)
    assert studio.tolerances(1, builds=20)["sensitivity"] > 0


@pytest.mark.parametrize("case", [case for case in CASES if case not in ("all four", "the ground")])
def test_any_values_of_the_variables_keep_to_it(case):
    """So the evolutionary solvers meet no equality."""
    record, given = CASES[case]
    problem = problem_of(record | {"given": given})
    designs = studio.Problem.sample(problem, 4000, 3)
    designs = designs[problem.evaluate(designs).feasible]
    assert len(designs)
    for design in designs[:5]:
        assert_given(record | {"movable": {}}, given, problem.mechanism(design))


def test_a_fixed_length_can_still_be_made_wrongly():
    free = studio.run(problem_of(ARC), trials=32)["best"]
    lengths = {" ".join(entry["points"]): entry["length"] for entry in free["dimensions"][1:3]}
    studio.run(problem_of(ARC | {"given": {"lengths": lengths}}), trials=32)
    effects = {d["dimension"]: d["effect"] for d in studio.tolerances(2, length=1e-3)["dimensions"]}
    assert effects["crank A-B"] > 1e-5 and effects["coupler B-C"] > 1e-6


def test_a_stock_crank_and_two_like_bars():
    with pytest.raises(studio.InputError, match=r"lengths: goes under \[given\]"):
        studio.load_problem(ROOT / "tests" / "files" / "faults" / "fixed-and-tied-lengths.toml")
    record = {"task": "stroke", "target": {"stroke": 50, "time_ratio": 1.15}}
    given = {"lengths": {"crank": 25, "rocker": "coupler"}}
    best = studio.run(problem_of(record | {"given": given}), trials=480)["best"]
    found = {entry["link"]: entry["length"] for entry in best["dimensions"]}
    assert found == pytest.approx(
        {"crank": 25, "coupler": 60.874, "rocker": 60.874, "ground": 72.637}, abs=2e-3
    )
    assert best["objective"] == pytest.approx(46.07, abs=0.01)


def test_a_cylinder_that_reads_its_length_keeps_it_as_drawn():
    drawing = example("boom")
    record = {"task": "function", "mechanism": drawing, "given": {"as_drawn": True}}
    value, pins = drawing["input"].get("value", 0), next(iter(drawing["sliders"].values()))["along"]
    record |= {
        "movable": dict.fromkeys(pins, 40),
        "target": {"table": [[value, 0], [value + 100, 20]]},
    }
    best = studio.run(problem_of(record), trials=32)["best"]
    assert best["mechanism"]["input"]["value"] == pytest.approx(value)


@pytest.mark.parametrize(
    ("record", "given", "message"),
    [
        (
            SWING,
            {"lengths": {"A B": 1, "B C": 1, "C D": 1, "A D": 9}},
            'at least 9, by "A D", and at most 3',
        ),
        (SWING, {"lengths": {"A B": 2, "B A": 3}}, '"B A".*"A B"'),
        (SWING, {"lengths": {"A B": 2, "D C": 3, "C D": "A B"}}, '"C D"'),
        (
            SWING,
            {"lengths": {"A D": 2}, "input_pivot": [0, 0], "output_pivot": [3, 4]},
            "5, by the given pivots",
        ),
        (SWING | {"constraints": {"link_length": [5, 9]}}, {"lengths": {"A B": 2}}, "link_length"),
        (
            SWING | {"constraints": {"max_length_ratio": 3}},
            {"lengths": {"A B": 2, "B C": 7}},
            "max_length_ratio",
        ),
        (
            SWING | {"constraints": {"pivot_box": [[0, 1], [0, 1]]}},
            {"input_pivot": [2, 0]},
            "outside pivot_box",
        ),
        (SWING, {"lengths": {"A Z": 2}}, "no point 'Z'"),
        (SWING, {"lengths": {"AB": 2}}, "not two points"),
        (SWING, {"lengths": {"A B": -2}}, "length above 0"),
        (SWING, {"lengths": {"A B": "B A"}}, "tied to itself"),
        (SWING, {"input_pivot": [1, 2], "output_pivot": [1, 2]}, "on one axis"),
        (SWING, {"as_drawn": True}, "for your own `mechanism`"),
        (ARC, {"output_pivot": [0, 0]}, "output_pivot: there is no such pivot"),
        (OWN, {"lengths": {"A B": 900}}, r"the drawing and \[movable\]"),
        (OWN, {"input_pivot": [9, 9]}, "can't get to"),
        (OWN, {"mirror": [["A", "B"]]}, "can't stay mirror images"),
    ],
)
def test_what_can_not_be_is_refused_by_name(record, given, message):
    with pytest.raises(studio.InputError, match=message):
        problem_of(record | {"given": given})
