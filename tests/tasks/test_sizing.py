import numpy as np
import pytest

import studio
from tests.kinematics.machines import ABB
from tests.support import example, problem_of, reference
from tests.tasks.sizing_instances import instances, least_margin

# The six-axis instances are slower, so the benchmark runs the rest of them.
QUICK = [
    i
    for i in instances()
    if i[0].startswith(("psp", "ppr", "hybrid worst", "stewart worst", "stewart footprint at 0.85"))
]


@pytest.mark.parametrize(("title", "record", "known"), QUICK, ids=[i[0] for i in QUICK])
@pytest.mark.slow
def test_reference_instances_are_matched_and_hold_between_samples(title, record, known):
    problem = problem_of(record)
    result = studio.run(problem, trials=2)
    best = result["best"]
    if known is None:
        assert not best["feasible"] and "min_conditioning" in result["advice"]
        return
    assert best["objective"] == pytest.approx(known, rel=0.002)
    assert least_margin(problem, best["variables"], np.random.default_rng(1), 30_000) >= 0
    assert best["variables"].keys() == record["variables"].keys()


def test_the_papers_stewart_measures_as_in_the_reference():
    paper = reference("manipulators")["sizing"]["instances"]["stewart"]["results"]["paper_design"]
    metrics = (
        studio.load_problem("stewart-sizing")
        .evaluate(np.array([list(paper["design"].values())]))
        .metrics
    )
    measured = [metrics[name][0] for name in ("mean_conditioning", "worst_conditioning", "stroke")]
    assert measured == pytest.approx([paper["gci"], paper["worst_eta"], paper["stroke"]], abs=1e-6)


def test_the_best_3_ppr_has_its_closed_form():
    best = studio.run(problem_of(example("3-ppr-sizing", objective="worst-conditioning")))["best"][
        "variables"
    ]
    exact = reference("manipulators")["exact"]["ppr_instance_best_l"]
    assert (best["platform_radius"], best["platform_offset"]) == pytest.approx(
        (exact, -90), rel=1e-4
    )


@pytest.mark.parametrize("name", ["delta", "3-rrr", "five-bar"])
def test_machines_with_arms_are_sized_and_read_back(name):
    problem = studio.load_problem(f"{name}-sizing")
    best = studio.run(problem, trials=4)["best"]
    assert best["feasible"]
    assert least_margin(problem, best["variables"], np.random.default_rng(1), 30_000) >= 0
    assert (
        studio.analyse(best["mechanism"])["conditioning"] >= best["metrics"]["worst_conditioning"]
    )


def test_listed_poses_are_reached():
    poses = [[0, 0, 0], [250, 0, 50], [-100, 180, -60]]
    best = studio.run(problem_of(example("delta-sizing", workspace={"poses": poses})), trials=4)[
        "best"
    ]
    lifted = np.add(poses, [0, 0, best["variables"]["task_height"]])
    worst = min(studio.analyse(best["mechanism"], pose=pose)["conditioning"] for pose in lifted)
    assert worst == pytest.approx(best["metrics"]["worst_conditioning"])


def test_an_impossible_sizing_names_the_limits_that_conflict():
    record = example("3-psp-sizing")
    record["constraints"] |= {"leg_length": [1, 1.9], "rail_length": [0.5, 1.5]}
    result = studio.run(problem_of(record), trials=2)
    assert "leg_length and rail_length" in result["advice"]


def test_a_search_that_steps_out_of_reach_finds_its_way_back():
    record = example(
        "delta-sizing", objective="position-error", constraints={}, duty={"resolution": 0.01}
    )
    record |= {
        "variables": ABB | {"task_height": [-1500, -700]},
        "workspace": {"radius": 800, "z": [-150, 150]},
    }
    best = studio.run(problem_of(record), trials=2)["best"]
    assert best["feasible"] and best["binding"] == ["min_conditioning"]
