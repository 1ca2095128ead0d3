"""Regions, the carried body, and plates that must stack."""

import re
from pathlib import Path

import numpy as np
import pytest
import shapely

import studio
from tests.shapes import Stacks, plates_of, random_machine, room_left, shape_of, star
from tests.support import assert_gradients, example, problem_of, random_linkage, simulate

BUILD = {"link_width": 0.1, "pin_diameter": 0.04, "clearance": 0.01}
ARC = {"task": "path", "target": {"points": [[0, 0], [1, 0.3], [2, 0]], "timing": [0, 60, 120]}}
SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]


def swept(best, poses=1201):
    return simulate(best["mechanism"], np.linspace(*best["working_range"], poses))[0]


def assert_fits(record, best):
    links = plates_of(best["mechanism"], "P" if record["task"] == "motion" else None)
    at, build = swept(best), record["build"]
    for k, space in enumerate(record["space"], 1):
        left = room_left(space, links, at, build["link_width"])
        assert left > -1e-5 and best["margins"][f"space {k}"] == pytest.approx(left, abs=5e-3)
    assert Stacks(links, at, build).is_clear(best["layers"], best["front_pivots"])
    assert max(best["layers"].values()) <= build.get("max_layers", 9)
    points = np.array(list(at.values()))
    assert best["metrics"]["size"] == pytest.approx(
        np.hypot(np.ptp(points.real), np.ptp(points.imag)), 1e-4
    )


@pytest.mark.parametrize(
    "seeds", [range(4), pytest.param(range(4, 40), marks=pytest.mark.slow)], ids=["some", "many"]
)
def test_what_is_called_feasible_keeps_to_random_regions_and_stacks(seeds):
    checked = 0
    for seed in seeds:
        record = random_machine(np.random.default_rng(seed))
        if (best := studio.run(problem_of(record), trials=48, workers=1)["best"])["feasible"]:
            assert_fits(record, best)
            checked += 1
    assert checked >= len(seeds) / 2


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["de", "tpe"])
def test_other_solvers_keep_to_them_too(solver):
    space = {"keep": "inside", "circle": [1, 0, 6]}
    record = ARC | {"space": [space], "build": BUILD, "given": {"input_pivot": [1, 2]}}
    trials = {"de": 3000, "tpe": 60}[solver]
    best = studio.run(problem_of(record), solver=solver, trials=trials, polish=True)["best"]
    assert best["feasible"] and best["mechanism"]["points"]["A"] == [1, 2]
    assert_fits(record, best)


def slotted():
    drawing = example("shaper") | {"build": {"link_width": 30, "pin_diameter": 10}}
    target = {"input": [0, 360], "output": "200 * cosd(x)", "points": 7}
    movable = dict.fromkeys("ABDEF", 30)
    spaces = [
        {"keep": "inside", "circle": [9, 200, 600]},
        {"keep": "outside", "box": [[150, 200], [50, 120]]},
    ]
    return {
        "task": "function",
        "mechanism": drawing,
        "movable": movable,
        "target": target,
        "space": spaces,
    }


def hinge():
    record = example("cabinet-hinge")
    record["body"]["outline"][2:] = [[400, 21], [30, 21], [30, 40], [-18, 40]]
    record["space"].append(
        {"keep": "inside", "what": "body", "when": "last", "circle": [0, 0, 500]}
    )
    return record | {"objective": ["rms", "size"]}


@pytest.mark.parametrize("case", [*range(8), slotted, hinge])
def test_gradients_match_finite_differences(case):
    random = np.random.default_rng(case if isinstance(case, int) else 0)
    problem = problem_of(random_machine(random) if isinstance(case, int) else case())
    designs = problem.scout(8, 1)  # a screen's course would differ from one processor to another
    design = designs[problem.evaluate(designs).metrics["min_transmission_angle"].argmax()]
    model = problem.model(design)
    model.low, model.high = model.low - model.scale, model.high + model.scale
    point = design[model.free] + 1e-3 * model.scale * random.normal(size=len(model.free))
    assert_gradients(model, point, 5e-3)


@pytest.mark.parametrize("seed", range(16))
def test_a_drawing_gets_the_fewest_layers_or_is_told_what_collides(seed):
    random = np.random.default_rng(seed)
    drawing = random_linkage(
        random, ["four-bar", "watt-2", "stephenson-3", "watt-1"][seed % 4], True
    )
    build = BUILD | {"frame": ["back", "both"][seed // 4 % 2]}
    analysed, at = (
        studio.analyse(drawing | {"build": build}),
        simulate(drawing, np.arange(0, 360, 0.25))[0],
    )
    stacks = Stacks(drawing["links"], at, build)
    if fewest := stacks.fewest_layers(build["frame"] == "both"):
        assert max(analysed["layers"].values()) == fewest and not analysed["collisions"]
        assert stacks.is_clear(analysed["layers"], analysed["front_pivots"])
        return
    pin, link = (clash := analysed["collisions"][0])["parts"]
    there = simulate(drawing, np.array([clash["input"]]))[0]
    assert (pin.split()[1], link) in Stacks(drawing["links"], there, build).passing


def test_a_block_and_its_guide_take_up_room(cli):
    drawing = example("slider-crank")
    tip = drawing["links"][next(iter(drawing["sliders"].values()))["link"]][0]
    path = studio.analyse(drawing)["points"][tip]["position"]
    (far, height), width = (path[:, 0].max(), path[0, 1]), np.ptp(path[:, 0]) / 10
    record = {
        "task": "function",
        "mechanism": drawing | {"build": {"link_width": width, "pin_diameter": width / 2}},
        "movable": {tip: 1e-6},
        "target": {"input": [0, 360], "output": "cosd(x)"},
        "space": [
            {
                "keep": "outside",
                "box": [[far + 3 * width, far + 9 * width], [height - 1, height + 1]],
            }
        ],
    }
    problem = problem_of(record)
    margin = problem.recheck(problem.given_starts()).margins[0, 1]
    assert margin == pytest.approx(2 * width, rel=1e-3)  # the block is two widths long


@pytest.mark.slow
def test_a_hinge_opens_its_door_clear_of_the_wall_and_the_next_door():
    record = example("cabinet-hinge")
    best = studio.run("cabinet-hinge", time=100, target=0.01, seed=1)["best"]
    assert best["feasible"] and best["objective"] <= 0.01
    at, drawn = swept(best), best["mechanism"]["points"]
    turn = (at["C"] - at["B"]) / (complex(*drawn["C"]) - complex(*drawn["B"]))
    turn *= np.exp(1j * np.radians(best["mechanism"]["output"]["value"]))
    door = at["P"][:, None] + np.outer(
        turn, np.array(record["body"]["outline"]) @ [1, 1j] - (-18 + 3j)
    )
    doors = shapely.polygons(np.dstack([door.real, door.imag]))
    for k in 0, 2:
        assert not shapely.intersects(shape_of(record["space"][k]).buffer(-1e-3), doors).any()
    assert [near["parts"][1] for near in best["region_approaches"]] == [
        f"space {k}" for k in range(1, 6)
    ]


@pytest.mark.slow
def test_of_many_exact_answers_the_small_and_free_running_come_first_and_differ():
    poses = {"task": "motion", "target": {"points": [[0, 0, 0], [1, 1, 20], [3, 1, 50]]}}
    result = studio.run(problem_of(poses), trials=640, seed=1)
    designs = [result["best"], *result["alternatives"]]
    assert len(designs) > 3 and all(design["objective"] < 1e-7 for design in designs)
    figures = result["best"]["metrics"]
    assert figures["min_transmission_angle"] > 40 and figures["size"] < 3 * np.hypot(3, 1)


@pytest.mark.slow
def test_size_is_an_objective_and_a_sprawling_design_says_how_to_bound_it():
    timed = ARC | {
        "objective": "size",
        "constraints": {"max_error": 0.01, "link_length": [0.3, 99]},
    }
    assert 2 < studio.run(problem_of(timed), trials=320)["best"]["objective"] < 3
    far = ARC | {"constraints": {"link_length": [30, 99]}}
    advice = studio.run(problem_of(far), trials=32)["advice"]
    bound = float(re.search(r"times the size of its target.*max_size = (\d+)", advice)[1])
    bounded = studio.run(problem_of(ARC | {"constraints": {"max_size": bound}}), trials=32)
    assert bounded["best"]["metrics"]["size"] <= bound and "times the size" not in bounded["advice"]


def test_when_nothing_fits_the_limits_in_conflict_are_named_with_their_misses(cli):
    Path("tight.toml").write_text(
        'task = "path"\n[target]\npoints = [[0, 0], [1, 0]]\n[constraints]\nlink_length = [3, 9]\n'
        '[[space]]\nkeep = "inside"\nwhat = "pins"\ncircle = [0, 0, 1]\n'
    )
    out = cli("run", "tight.toml", "--trials", 32).out
    assert re.search(r"link_length fails by [\d.]+\n  space 1 fails by [\d.]+", out)


def test_a_pivot_may_touch_the_edge_of_a_region_but_not_hide_in_a_seam():
    elbow = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]
    space = {"keep": "outside", "what": "pivots", "polygon": elbow}
    problem = problem_of(ARC | {"space": [space], "given": {"input_pivot": [1, 1.5]}})
    design, names = problem.sample(1)[0], [variable.name for variable in problem.variables]
    for place, is_outside in (
        ((3, 3), True),
        ((0.5, 0.5), False),
        ((1, 0.5), False),
        ((0.5, 1), False),
    ):
        design[[names.index("D.x"), names.index("D.y")]] = place
        assert (problem.recheck(design[None]).margins[0, 1] >= 0) == is_outside


def outside(**shape):
    return {"space": [{"keep": "outside", **shape}]}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            outside(polygon=[[0, 0], [1, 1], [1, 0], [0, 1]]),
            r"space\[1\].polygon: crosses itself at \(0.5, 0.5\)",
        ),
        (outside(polygon=[[0, 0], [1, 1], [2, 2]]), "encloses nothing"),
        (outside(polygon=[[0, 0], [1, 1]]), "encloses nothing"),
        (outside(polygon=[]), "encloses nothing"),
        (outside(polygon=star(np.random.default_rng(0), 0, 1, 1001)), "1000 at most"),
        (outside(polygon=SQUARE, circle=[0, 0, 1]), "needs one shape"),
        (outside(circle=[0, 0, -1]), "greater than 0"),
        (outside(polygon=SQUARE, what="pin"), "Did you mean 'pins'"),
        (outside(polygon=SQUARE, what=["Q"]), "no link or point 'Q'"),
        (outside(polygon=SQUARE, what="body"), "there is no body"),
        ({"space": outside(polygon=SQUARE)["space"] * 101}, "100 at most"),
        (
            outside(polygon=SQUARE) | {"given": {"input_pivot": [0.5, 0.4]}},
            r"space\[1\].*pivot A.*misses by 0.4",
        ),
        (
            outside(polygon=SQUARE) | {"given": {"input_pivot": [1.01, 0.5]}, "build": BUILD},
            "plate on the pivot A",
        ),
        ({"build": BUILD | {"pin_diameter": 0.1}}, "leaves nothing of a link"),
        ({"build": BUILD | {"max_layers": 1}}, "max_layers: 1 is too few"),
        ({"body": {"outline": SQUARE}}, 'only task = "motion"'),
    ],
)
def test_bad_regions_and_builds_are_refused_by_name(keys, message):
    with pytest.raises(studio.InputError, match=message):
        problem_of(ARC | keys)
