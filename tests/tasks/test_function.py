import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import studio
from tests.support import (
    assert_gradients,
    example,
    lengths,
    made_target,
    output_angles,
    problem_of,
    reference,
    simulate,
)

TABLES = {"W": ("six-bar-table-1", "double-dwell", 0.15), "S": ("six-bar", "double-beat-up", 0.06)}


def design_of(problem, mechanism):
    """A drawing as a design, turned so that D is on the x axis."""
    points = {name: complex(*xy) for name, xy in mechanism["points"].items()}
    values = {
        "output_sense": mechanism["output"]["sense"] < 0,
        "output_offset": mechanism["output"]["value"],
    }
    for name, z in points.items():
        values |= {f"{name}.x": (z / points["D"]).real, f"{name}.y": (z / points["D"]).imag}
    return np.array([[values[variable.name] for variable in problem.variables]], float)


def errors_of(problem, mechanism):
    target = problem.target
    return target.weights * (
        (output_angles(mechanism, target.inputs) - target.wanted[0] + 180) % 360 - 180
    )


@pytest.mark.parametrize("name", ["W1", "W2", "W3", "W4", "S1", "S2", "S3", "S4"])
def test_lee_and_shins_designs_reproduce(name):
    source, task, slack = TABLES[name[0]]
    case, problem = reference(source)["designs"][name], studio.load_problem(task)
    metrics = problem.recheck(design := design_of(problem, case["mechanism"])).metrics
    largest = max(segment["max_error"] for segment in problem.describe(design[0])["segments"])
    assert largest == pytest.approx(case["published"]["max_error"], abs=slack)
    assert largest == pytest.approx(case["recomputed"]["max_error"], abs=1e-4)
    assert metrics["rms_error"] == pytest.approx(case["recomputed"]["rms"], abs=1e-5)
    angle = case["recomputed"]["min_transmission_angle"]
    assert metrics["min_transmission_angle"] == pytest.approx(angle, abs=2e-3)


@pytest.mark.parametrize(("table", "letter"), [(1, "W"), (2, "S")])
def test_one_study_gives_a_table_of_lee_and_shin(table, letter):
    designs = reference(TABLES[letter][0])["designs"]
    files = [f"lee-shin-{name.lower()}.toml" for name in designs]
    found = studio.vary(f"lee-shin-table-{table}", "t", {"mechanism": files}, trials=1, workers=1)
    expected = [case["recomputed"]["rms"] for case in designs.values()]
    assert [case["objective"] for case in found["varied"]] == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("record", "bar"),
    [
        (example("double-dwell"), 0.1075),
        (example("double-dwell", linkage="six-bar"), 0.0585),
        (example("double-beat-up"), 0.013),
        (example("log-scale"), 0.0037),
    ],
)
def test_published_results_are_beaten_by_designs_that_hold(record, bar):
    problem, limits = problem_of(record), record["constraints"]
    best = studio.run(problem, seed=1, trials=4000, target=bar)["best"]
    errors, sizes = errors_of(problem, best["mechanism"]), lengths(best["mechanism"])
    measured = abs(errors).max() if record["objective"] == "max" else np.sqrt(np.mean(errors**2))
    assert best["objective"] == pytest.approx(measured, rel=1e-8)
    assert best["feasible"] and measured <= bar
    inputs = np.linspace(0, problem.target.inputs.max(), 20001)
    assert simulate(best["mechanism"], inputs)[1] >= limits["min_transmission_angle"] - 1e-4
    assert max(sizes) <= limits["max_length_ratio"] * min(sizes)


def tuned(mechanism, inputs, **movable):
    target = {"input": inputs, "output": "x / 10", "points": 9}
    return {"task": "function", "mechanism": mechanism, "movable": movable, "target": target}


SUSPENSION = {
    "points": {
        "A": [-10, 55],
        "B": [-385, 15],
        "C": [-75, 290],
        "D": [25, 265],
        "S": [75, 75],
        "T": [85, 280],
        "W": [-435, 30],
    },
    "links": {"ground": [*"ADS"], "rocker": [*"DCT"], "seatstay": [*"CBW"], "chainstay": [*"AB"]},
    "input": {"between": ["S", "T"], "sense": -1},
    "output": {"between": ["A", "C"]},
}
SHAPES = {
    "watt-2": example("double-dwell"),
    "eight-bar max": example("double-dwell", linkage="eight-bar", objective="max"),
    "slider": example("log-scale", linkage="six-bar", output="slider", objective="sse"),
    "angle and error": example("log-scale", objective=["transmission-angle", "rms"]),
    "stroke": example("quick-return"),
    "timed path": example("closed-path-18", objective="max"),
    "own": example("tune-jansen", mechanism=example("jansen-leg")),
    "cylinder that reads its length": tuned(example("boom"), [450, 800], B=100, C=100),
    "cylinder and damper": tuned(SUSPENSION, [0, 40], A=20, C=20, S=20, T=20),
    "a point's travel": tuned(
        SUSPENSION | {"output": {"point": "W", "along": 80}}, [0, 40], S=20, W=20
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
@settings(max_examples=6)
@given(st.integers(0, 10**6))
def test_gradients_match_finite_differences(shape, seed):
    problem = problem_of(SHAPES[shape])
    design = problem.screen(problem.sample(1, seed), seed, None).designs[0]
    design += (
        1e-3 * ~problem.discrete * np.random.default_rng(seed).normal(size=len(design))
    )  # off any tie
    assume(problem.evaluate(design).metrics["min_transmission_angle"] > 3)
    model = problem.model(design)
    model.low, model.high = model.low - 1, model.high + 1
    if shape == "stroke":  # its slopes are differences already, so small steps would be all noise
        model.scale = 30 * model.scale
    assert_gradients(model, design[model.free])


@pytest.mark.parametrize("shape", list(SHAPES)[-3:])
def test_linear_inputs_and_outputs_read_in_a_search_as_in_analysis(shape):
    problem = problem_of(SHAPES[shape])
    best = studio.run(problem, trials=16)["best"]
    readings = [
        studio.analyse(best["mechanism"], at=x)["output"]["value"] for x in problem.target.inputs
    ]
    errors = readings - problem.target.wanted[0]
    assert best["objective"] == pytest.approx(np.sqrt(np.mean(errors**2)), abs=1e-8)
    band = studio.tolerances(1, length=1e-4, pivot=1e-4)["band"]
    assert (np.subtract(band["high"], band["low"]) <= 2 * np.array(band["worst_case"])).all()


def test_designs_that_cannot_be_assembled_get_finite_values_and_a_graded_margin():
    problem = studio.load_problem("double-dwell")
    low, high = problem.bounds
    designs = np.vstack([studio.Problem.sample(problem, 5000), low, high, np.zeros(len(low))])
    measured = problem.evaluate(designs)
    broken = measured.margins[measured.margins[:, 0] < 0, 0]
    assert not measured.failed.any()
    assert len(np.unique(broken)) > 0.99 * len(broken) > 1000
    assert measured.objectives[-9:] == pytest.approx(problem.evaluate(designs[-9:]).objectives)


@pytest.mark.parametrize("seed", range(3))
def test_a_random_four_bar_is_recovered(seed):
    record, size = made_target(np.random.default_rng(seed), "function")
    assert (
        studio.run(problem_of(record), trials=320, target=1e-6 * size)["best"]["objective"]
        < 1e-6 * size
    )


def test_lengths_pivots_and_senses_are_kept():
    limits = {"link_length": [20, 90], "pivot_box": [[100, 160], [5, 5]], "input_sense": "cw"}
    problem = problem_of(example("log-scale", constraints=limits | {"output_sense": "opposite"}))
    best = studio.run(problem, trials=160)["best"]
    mechanism = best["mechanism"]
    assert best["objective"] == pytest.approx(abs(errors_of(problem, mechanism)).max())
    assert 20 <= min(lengths(mechanism)) < max(lengths(mechanism)) <= 90
    assert all(100 <= x <= 160 and y == 5 for x, y in map(mechanism["points"].get, "AD"))
    assert (mechanism["input"]["sense"], mechanism["output"]["sense"]) == (-1, 1)


def test_a_slider_crank_is_recovered_from_its_formula():
    travel = "30 * cosd(x) + sqrt(80^2 - (30 * sind(x) - 10)^2)"
    record = {
        "task": "function",
        "linkage": "slider-crank",
        "target": {"input": [0, 360], "output": travel},
    }
    best = studio.run(problem_of(record), trials=160, target=1e-7)["best"]
    assert lengths(best["mechanism"]) == pytest.approx([30, 80], abs=1e-4)
    assert studio.analyse(best["mechanism"], at=0)["output"]["value"] == pytest.approx(
        30 + 6300**0.5
    )


@pytest.mark.parametrize(
    ("law", "quarter"), [("harmonic", 0.1464466), ("cycloidal", 0.0908451), ("3-4-5", 0.1035156)]
)
def test_segments_by_name(law, quarter):
    segments = [
        {"input": [0, 100], "motion": "rise", "by": 10, "law": law, "points": 5},
        {"input": [100, 200], "motion": "dwell", "points": 2},
        {"input": [200, 300], "motion": "return", "by": 4, "points": 2},
        {"input": [300, 360], "motion": "return", "points": 2},
    ]
    wanted = problem_of({"task": "function", "target": segments}).target.wanted[0]
    assert wanted == pytest.approx(
        [0, 10 * quarter, 5, 10 - 10 * quarter, 10, 10, 10, 10, 6, 6, 0], abs=1e-6
    )


@pytest.mark.slow
def test_the_best_transmission_angle_uses_up_the_error_limit():
    record = example("log-scale", objective="transmission-angle")
    record["constraints"] |= {"max_error": 0.05}
    best = studio.run(problem_of(record), trials=800)["best"]
    assert "max_error" in best["binding"]
    assert best["objective"] == pytest.approx(
        simulate(best["mechanism"], np.linspace(0, 60, 6001))[1]
    )
    # Asking for a degree more makes that error impossible.
    record = example("log-scale")
    record["constraints"] |= {"min_transmission_angle": best["objective"] + 1}
    assert studio.run(problem_of(record), trials=800)["best"]["objective"] > 0.05


def test_the_classic_crank_rocker_matches_a_scan_of_the_dead_centre_construction():
    swing, advance = np.radians(60), np.pi * 0.25 / 2.25
    # The crank's pivot sees the rocker's two extremes under the angle of advance.
    ends = np.exp(1j * (np.pi / 2 + np.array([[-1], [1]]) * swing / 2))
    radius = np.sin(swing / 2) / np.sin(advance)
    centres = 1j * (np.cos(swing / 2) + np.array([[-1], [1]]) * radius * np.cos(advance))
    pivots = (centres + radius * np.exp(1j * np.linspace(0, 2 * np.pi, 200001))).ravel()
    reaches, frame = abs(ends - pivots), abs(pivots)
    crank, coupler = abs(reaches[0] - reaches[1]) / 2, reaches.mean(axis=0)
    cosines = (coupler**2 + 1 - (frame + np.array([[-1], [1]]) * crank) ** 2) / (2 * coupler)
    one_circuit = np.prod(np.sign((ends / pivots).imag), axis=0) > 0
    scanned = np.degrees(np.arccos(abs(cosines).max(axis=0)[one_circuit].min()))
    best = studio.run("quick-return", trials=480)["best"]
    assert (best["stroke"], best["time_ratio"]) == pytest.approx((60, 1.25), rel=1e-5)
    assert best["objective"] == pytest.approx(scanned, abs=0.01)


@pytest.mark.parametrize(
    ("law", "speed", "gain"),  # the peaks in any handbook of cams, such as Norton's
    [
        ("modified-sine", 1.7596, 5.5280),
        ("modified-trapezoid", 2.0, 4.8881),
        ("4-5-6-7", 2.1875, 7.5132),
    ],
)
def test_a_cam_law_has_its_known_peaks_and_ends_at_rest(law, speed, gain):
    rise = {"input": [0, 100], "motion": "rise", "by": 1, "law": law, "points": 4001}
    shares = problem_of({"task": "function", "target": [rise]}).target.wanted[0]
    speeds, gains = np.diff(shares) * 4000, np.diff(shares, 2) * 4000**2
    assert (speeds.max(), gains.max(), -gains.min()) == pytest.approx((speed, gain, gain), abs=1e-3)
    assert (shares[0], shares[-1], speeds[0], speeds[-1]) == pytest.approx((0, 1, 0, 0), abs=1e-5)
    assert abs(np.diff(gains)).max() < 0.02


@pytest.mark.parametrize(("circuit", "solver"), [("C+F-", "sqp"), ("-+", "sqp"), ("c- f-", "de")])
def test_a_search_keeps_to_the_circuit_that_is_named(circuit, solver):
    record = example("double-dwell")
    record["constraints"]["circuit"] = circuit
    studio.run(problem_of(record), solver=solver, trials=160, workers=1)
    wanted = "C{}F{}".format(*(sign for sign in circuit if sign in "+-"))
    assert {trial["family"].split()[1] for trial in studio.trials(1, feasible=True)} == {wanted}


def test_a_circuit_must_fit_the_linkage():
    with pytest.raises(studio.InputError, match="whose dyads bend at C\\."):
        problem_of(example("log-scale", constraints={"circuit": "C+F-"}))
