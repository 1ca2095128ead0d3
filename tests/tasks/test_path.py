from itertools import combinations, permutations

import numpy as np
import pytest

import studio
from studio.tasks.linkage import types
from tests.support import (
    assert_gradients,
    example,
    lengths,
    made_target,
    output_angles,
    problem_of,
    simulate,
)


def distances(record, best):
    inputs = record["target"].get("timing") or best["inputs"]
    traced = simulate(best["mechanism"], np.array(inputs))[0][best["mechanism"]["output"]["point"]]
    return abs(traced - np.array(record["target"]["points"])[:, :2] @ [1, 1j])


@pytest.mark.parametrize(("name", "bar"), [("closed-path-18", 0.00904), ("ellipse-10", 0.000403)])
def test_published_paths_are_matched(name, bar):
    record = example(name)
    best = studio.run(name, seed=1, trials=3000, target=bar)["best"]
    assert best["objective"] == pytest.approx(np.sum(distances(record, best) ** 2))
    assert best["objective"] <= bar
    assert simulate(best["mechanism"], np.linspace(0, 360, 20001))[1] > 0
    assert max(lengths(best["mechanism"])) <= record["constraints"]["link_length"][1]


@pytest.mark.parametrize("task", ["path", "motion"])
@pytest.mark.parametrize(("timed", "count"), [(True, 24), (False, 24), (False, 300)])
def test_a_random_four_bar_is_recovered_in_order(task, timed, count):
    record, size = made_target(np.random.default_rng(count), task, timed=timed, count=count)
    problem = problem_of(record)
    best = studio.run(problem, trials=3000, target=1e-6 * size)["best"]
    inputs = record["target"].get("timing") or best["inputs"]
    assert distances(record, best).max() < 1e-5 * size
    assert np.diff(inputs).min() >= 0 and np.ptp(inputs) <= 360
    assert len(problem.variables) < 13
    if task == "motion":
        turn = output_angles(best["mechanism"], inputs) - np.array(record["target"]["points"])[:, 2]
        assert (turn + 180) % 360 - 180 == pytest.approx(0, abs=1e-3)


def test_an_open_motion_keeps_its_limits_over_its_own_span():
    problem = problem_of(example("box-transfer", linkage="four-bar"))
    result = studio.run(problem, trials=320)
    best = result["best"]
    assert simulate(best["mechanism"], np.linspace(0, best["inputs"][-1], 5001))[1] >= 35 - 1e-4
    angles = np.array(example("box-transfer")["target"]["points"])[:, 2]
    for circuit in result["families"]:  # cranks of either sense
        design = studio.show(1, trial=circuit["trial"])["best"]
        turns = (output_angles(design["mechanism"], design["inputs"]) - angles + 180) % 360 - 180
        assert abs(turns).max() == pytest.approx(design["segments"][0]["max_angle_error"])
    design = np.mean(problem.bounds, axis=0)
    for k, variable in enumerate(problem.variables):
        value = best["variables"][variable.name]
        design[k] = variable.choices.index(value) if variable.choices else value - 0.01 * k
    model = problem.model(design)
    model.high = model.high + 1
    assert_gradients(model, design[model.free], 1e-3)


def test_an_own_mechanism_moves_only_as_marked_and_starts_from_its_drawing():
    record, drawing = example("tune-jansen"), example("jansen-leg")
    result = studio.run("tune-jansen", trials=96)
    for name, xy in result["best"]["mechanism"]["points"].items():
        assert (
            abs(np.subtract(xy, drawing["points"][name])).max()
            <= record["movable"].get(name, 0) + 1e-9
        )
    assert result["best"]["objective"] == pytest.approx(
        np.sqrt(np.mean(distances(record, result["best"]) ** 2))
    )
    first = studio.trials(1, limit=1)[0]
    assert (first["kind"], [first["start.foot.x"], first["start.foot.y"]]) == (
        "given",
        drawing["points"]["foot"],
    )


def test_an_own_mechanism_with_an_offset_cylinder_is_tuned():
    boom = example("boom")
    record = {"task": "function", "mechanism": boom, "movable": {"B": 100}}
    boom["sliders"]["cylinder"] |= {"along": None, "angle": 35}
    wanted = studio.analyse(
        boom | {"points": boom["points"] | {"B": [450, -280]}}, start=450, stop=800, step=50
    )
    table = np.column_stack([wanted["input"], wanted["output"]["value"]]).tolist()
    best = studio.run(problem_of(record | {"target": {"table": table}}), trials=64)["best"]
    assert best["mechanism"]["points"]["B"] == pytest.approx([450, -280], abs=1e-3)


def graph_form(kind):
    """The least adjacency list over all renamings that keep ground, crank and output."""
    edges = [(a, b) for a, b in combinations(kind.links, 2) if {*kind.links[a]} & {*kind.links[b]}]
    kept = {"ground": 0, "crank": 1, kind.output_link: 2}
    rest = [link for link in kind.links if link not in kept]
    namings = (kept | {link: 3 + k for k, link in enumerate(p)} for p in permutations(rest))
    return min(
        tuple(sorted(tuple(sorted((name[a], name[b]))) for a, b in edges)) for name in namings
    )


@pytest.mark.parametrize("floating", [False, True])
def test_types_are_all_there_once(floating):
    kinds = types.all_types(floating)
    every = {
        graph_form(types._of_dyads("", dyads, output))
        for count in (1, 2, 3)
        for dyads in types._growth(count)
        for output in (2 * count, 2 * count + 1)
        if (dyads[-1][output % 2] != 0) == floating and len(types._movers(dyads, output)) == count
    }
    assert sorted(map(graph_form, kinds)) == sorted(every)
    assert len({kind.name for kind in kinds}) == len(kinds)


def test_a_type_search_reports_each_size_and_favours_the_promising():
    assert [kind.name for kind in types.select(["six-bar"], False)] == ["stephenson-3", "watt-2"]
    result = studio.run(
        problem_of(example("double-dwell", linkage=["four-bar", "six-bar"])), trials=960
    )
    assert result["sizes"]["six-bar"]["objective"] < 0.2 * result["sizes"]["four-bar"]["objective"]
    assert len(studio.trials(1, where="linkage = four-bar")) < 0.45 * 960
