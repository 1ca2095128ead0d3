"""Searches on forces, cylinders, springs and rates. `analyse`, tested by itself, measures the results."""

import numpy as np
import pytest

import studio
from tests.support import assert_gradients, example, output_angles, problem_of

LIFT = example("parcel-lift")
BUILD = {"link_width": 30, "pin_diameter": 8, "thickness": 5, "density": 7850}
PUSHED = {"input": "actuator", "actuator": {"length": [300, 480]}}
PRESS = {
    "task": "function",
    "output": "slider",
    "unit": "mm",
    "speed": 8,
    "objective": "rms-effort",
    "target": {"input": [0, 360], "output": "50 * cosd(x)", "points": 13},
    "loads": [{"slider": "output", "force": -900, "input": [200.5, 300.5]}],
    "build": BUILD,
    "constraints": {"max_error": 6, "max_pin_force": 1100, "link_length": [30, 400]},
}
SWING = {"task": "function", "unit": "mm", "loads": [{"link": "output", "torque": -20}]}
CASES = {
    "lift": LIFT,
    "plates": LIFT | {"build": BUILD, "speed": 2, "objective": "pin-force"},
    "cylinder": LIFT | PUSHED,
    "press": PRESS,
    "lid": example("balanced-lid"),
    "travel": SWING | PUSHED | {"target": {"input": [0, 180], "output": "x / 3", "points": 7}},
    "length": SWING | PUSHED | {"target": {"input": [320, 480], "rate": "0.3", "points": 7}},
}


def analysed(record, best):
    low, high = best["working_range"]
    return studio.analyse(
        best["mechanism"],
        start=low,
        stop=high,
        step=(high - low) / 500,
        speed=record.get("speed", 0),
    )


@pytest.mark.parametrize("case", CASES)
@pytest.mark.slow
def test_a_result_carries_its_loads_and_has_the_forces_that_it_claims(case):
    problem = problem_of(record := CASES[case])
    best = studio.run(problem, time=60, target=1e9, seed=1, workers=1)["best"]
    found = analysed(record, best)
    peaks = found["peaks"] | {"pin_force": max(found["peaks"]["pin_forces"].values())}
    for name in "effort", "rms_effort", "pin_force":
        assert best["metrics"][name] == pytest.approx(
            peaks[name], rel=3e-3 if case == "press" else 1e-4
        )
    if "actuator" in record:
        lengths = np.hypot(*(found["points"]["N"]["position"] - found["points"]["M"]["position"]).T)
        assert lengths[[0, -1]] == pytest.approx([320 if case == "length" else 300, 480])
    values = [best["variables"].get(v.name, 0) for v in problem.variables]
    design = np.array(
        [
            v.choices.index(x) if v.choices else x
            for v, x in zip(problem.variables, values, strict=True)
        ]
    )
    model = problem.model(design)
    model.low, model.high = model.low - model.scale, model.high + model.scale
    assert_gradients(model, design[model.free] + 1e-3 * model.scale * np.sin(model.free + 1), 5e-3)
    studio.report(1, output="report.html")


def test_a_load_on_the_output_pushes_its_reading_up_whichever_way_it_turns():
    for sense in "same", "opposite":
        record = SWING | {
            "target": {"input": [0, 60], "output": "x / 2"},
            "constraints": {"output_sense": sense},
        }
        best = studio.run(problem_of(record), trials=32)["best"]
        assert analysed(record, best)["input_effort"].mean() == pytest.approx(10, rel=0.05)


def test_a_spring_of_no_free_length_balances_an_arm_exactly():
    """With its anchor h above the pivot and its eye r along the arm, k h r = m g L."""
    record = example("balanced-lid")
    del record["movable"]
    arm = record["mechanism"]
    arm["points"] |= {"S": [0, 100], "T": [200, 0]}
    arm["masses"]["lid"]["centre"] = [400, 0]
    arm["springs"] = [{"between": ["S", "T"], "rate": [1, 10], "free_length": 0}]
    best = studio.run(problem_of(record), trials=32)["best"]
    assert best["mechanism"]["springs"][0]["rate"] == pytest.approx(
        20 * 9.81 * 400 / (100 * 200), rel=1e-5
    )
    assert best["objective"] < 1e-3


def test_the_tipper_needs_little_more_than_its_work_over_its_stroke():
    best = studio.run("tipper", time=60, target=27_550)["best"]
    rise = 1.3 * np.sin(np.radians(50)) + 0.35 * (np.cos(np.radians(50)) - 1)
    assert 1500 * 9.81 * rise / 0.6 < best["objective"] <= 27_550


def test_a_front_trades_the_error_against_the_effort():
    record = LIFT | {"objective": ["rms", "effort"], "constraints": {"link_length": [40, 600]}}
    front = [design["objectives"] for design in studio.run(problem_of(record), trials=240)["front"]]
    assert len(front) > 2 and front[-1]["effort"] < front[0]["effort"]


@pytest.mark.parametrize("solver", ["de", "cmaes", "tpe"])
def test_other_solvers_lessen_the_effort_too(solver):
    unaided = 20 * 9.81 * 0.4
    trials = 60 if solver == "tpe" else 600
    assert (
        studio.run("balanced-lid", solver=solver, trials=trials)["best"]["objective"] < unaided / 2
    )


def test_rates_and_places_share_one_error():
    targets = [
        {"table": [[0, 400], [20, 405]]},
        {"input": [40, 100], "rate": "0.5", "points": 50, "weight": 10},
        {"input": [100, 130]},
    ]
    limits = {"min_transmission_angle": 20}
    best = studio.run(
        problem_of({"task": "function", "target": targets, "constraints": limits}), trials=64
    )["best"]
    inputs, mechanism = np.linspace(40, 100, 50), best["mechanism"]
    rates = (
        output_angles(mechanism, inputs + 1e-3) - output_angles(mechanism, inputs - 1e-3)
    ) / 2e-3
    errors = [
        *(output_angles(mechanism, np.array([0, 20])) - [400, 405]),
        *(10 * (rates - 0.5)),
        0,
        0,
    ]
    assert best["objective"] == pytest.approx(np.sqrt(np.mean(np.square(errors))), rel=1e-3)
    assert best["working_range"] == [0, 130] and best["objective"] < 0.2
    assert studio.show(1)["objectives"][0]["unit"] == ""
    assert best["segments"][1]["max_error"] == pytest.approx(abs(rates - 0.5).max(), rel=1e-2)


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ({k: v for k, v in LIFT.items() if k != "unit"}, "unit: is missing"),
        ({k: v for k, v in LIFT.items() if k != "body"}, "objective: nothing loads"),
        (LIFT | {"body": {"mass": 3}}, "needs both `mass` and `centre`"),
        (LIFT | {"loads": [{"link": "boom", "torque": 1}]}, "no link 'boom'"),
        (
            PRESS | {"loads": [{"link": "crank", "torque": 1, "input": [400, 420]}]},
            "runs from 0 to 360",
        ),
        (LIFT | {"constraints": {}}, "nothing holds the linkage"),
        (LIFT | {"input": "actuator"}, "go together"),
        (LIFT | PUSHED | {"actuator": {"length": [5, 4]}}, "has no stroke"),
        (SWING | PUSHED | {"target": {"input": [0, 200], "output": "x"}}, "don't fit the actuator"),
        (SWING | {"target": {"input": [0, 90]}}, "says nothing of the output"),
        (example("balanced-lid", objective="rms"), "only a range"),
        (example("balanced-lid", unit="m"), "the mechanism's is mm"),
    ],
)
def test_what_makes_no_sense_is_refused_by_name(record, message):
    with pytest.raises(studio.InputError, match=message):
        problem_of(record)
