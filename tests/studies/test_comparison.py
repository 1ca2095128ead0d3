import pytest

import studio
from studio.studies.comparison import summarise
from tests.support import example, problem_of


def result(run, solver, objective, front=(), links=None):
    steps = [{"objective": objective, "seconds": run, "evaluations": 10 * run}] if objective else []
    return {
        "run": run,
        "problem": "p",
        "solver": solver,
        "status": "finished",
        "evaluations": 100,
        "settings": {
            "polish": False,
            "time": 1,
            "trials": None,
            "evaluations": None,
            "target": None,
        },
        "objectives": [{"name": "simplest" if links else "a", "maximise": False}]
        * (2 if front else 1),
        "best": {"feasible": bool(objective), "objective": objective, "metrics": {"links": links}},
        "weighted": False,
        "convergence": steps,
        "front": [{"objectives": {"a": a, "b": b}} for a, b in front],
    }


def test_the_statistics_match_a_worked_example():
    runs = [result(k, "slow", value) for k, value in enumerate([6, 7, 8, None, None], 6)]
    runs += [result(k, "fast", k) for k in range(1, 6)]
    fast, slow = summarise(runs, target=6)["solvers"]
    assert [fast[key] for key in ("best", "better_quartile", "median", "worse_quartile")] == [
        1,
        2,
        3,
        4,
    ]
    assert (fast["seconds_to_target"], fast["evaluations_to_target"], fast["p_value"]) == (
        3,
        30,
        None,
    )
    assert (slow["feasible_share"], slow["median"], slow["worse_quartile"]) == (0.6, 8, None)
    assert (slow["reached_share"], slow["seconds_to_target"]) == (0.2, None)
    assert slow["p_value"] == pytest.approx(
        2 / 252, abs=0.005
    )  # 2 of the 252 orders are as extreme


def test_a_smaller_design_with_more_links_is_not_the_simplest():
    runs = [result(1, "six", 50, links=6), result(2, "four", 80, links=4)]
    four, six = summarise(runs)["solvers"]
    assert (four["solver"], four["best"], six["best"]) == ("four", 80, None)


def test_hypervolumes_share_one_scale():
    runs = [result(1, "ends", 1, [(1, 30), (3, 10)]), result(2, "middle", 2, [(2, 20)])]
    volumes = {row["solver"]: row["hypervolume"] for row in summarise(runs)["solvers"]}
    assert volumes == pytest.approx({"middle": 0.36, "ends": 0.21})


def test_a_study_runs_solvers_against_seeds(cli):
    ran = cli(
        "study",
        "log-scale",
        "--name",
        "s",
        "--solvers",
        "sqp,de+polish",
        "--seeds",
        2,
        "--evaluations",
        300,
        "--json",
    )
    assert {row["solver"]: row["runs"] for row in ran.json["solvers"]} == {
        "sqp": [1, 3],
        "de+polish": [2, 4],
    }
    assert (
        cli("compare", "s", "--json").json == cli("compare", 1, 2, 3, 4, "--json").json == ran.json
    )
    assert "rank test needs 5" in cli("compare", "s").out
    studio.run(problem_of(example("log-scale", objective="rms")), trials=1)
    refused = cli("compare", 1, 5)
    assert refused.status == 2 and "different problems" in refused.err


def test_a_study_is_completed_by_asking_again():
    for seeds in 1, 2:
        compared = studio.run_study("log-scale", "s", solvers="sqp", seeds=seeds, trials=4)
    assert compared["solvers"][0]["runs"] == [1, 2]
    with pytest.raises(studio.InputError, match="another problem or budget"):
        studio.run_study("log-scale", "s", trials=5)
