"""The simplest design: the fewest links, and then the least size."""

from collections import Counter

import numpy as np
import pytest

import studio
from studio import solvers
from studio.core.problem import Evaluation
from studio.core.trial import Trial
from studio.solvers.archive import Archive
from tests.support import example, problem_of

ON_PAPER = {"objective": "simplest", "linkage": ["four-bar", "six-bar"]}


def test_no_saving_of_size_makes_up_for_two_more_links():
    problem = studio.load_problem("sketched-step")
    sizes, links = np.array([[9000.0], [10.0], [20.0], [1.0]]), np.array([4.0, 6, 6, 8])
    costs = problem.costs(Evaluation(sizes, metrics={"links": links}))
    assert costs[0] == 9000 and list(np.argsort(costs)) == [0, 1, 2, 3]


def test_more_links_are_tried_only_where_they_are_needed():
    archive, random = Archive(studio.load_problem("sketched-step")), np.random.default_rng(0)

    def shares(batch):
        counts = Counter(archive.next_class(random, batch + k % 8) for k in range(1000))
        return [counts[name] / 1000 for name in ("four-bar", "six-bar", "eight-bar")]

    assert shares(5) == [1, 0, 0]
    assert shares(50)[1] > 0.8 and not shares(50)[2]
    assert min(shares(500)) > 0.05
    archive.records["four-bar"] = 150
    assert shares(500) == [0.75, 0.25, 0]


@pytest.mark.slow
def test_a_sketch_gets_a_small_four_bar_and_the_search_stops_by_itself():
    result = studio.run("sketched-step", workers=1)
    best = result["best"]
    assert "It stopped as nothing had gained" in result["ended"]
    assert best["feasible"] and best["linkage"] == "four-bar"
    assert best["objective"] == best["metrics"]["size"] < 150
    assert best["metrics"]["built_rms_error"] == pytest.approx(1, rel=1e-4)
    assert result["convergence"][-1]["objective"] == best["objective"]


@pytest.mark.slow
def test_a_dwell_needs_six_links_and_shows_how_near_four_come(cli):
    record = example("double-dwell") | ON_PAPER
    record["constraints"] |= {"max_rms_error": 0.3, "link_length": [20, 400]}
    result = studio.run(problem_of(record), trials=1600, target=1e4, workers=1)
    assert result["trials"] < 1600  # the target is a size, whatever the number of links
    assert result["best"]["feasible"] and result["best"]["metrics"]["links"] == 6
    assert result["convergence"][-1]["objective"] == result["best"]["objective"]
    four, six = result["sizes"].values()
    assert not four["feasible"] and four["metrics"]["rms_error"] > 0.3 and six["feasible"]
    assert "fails a limit" in cli("show", 1).out


def test_population_solvers_rank_by_links_too():
    solver = solvers.create("de", studio.load_problem("sketched-hook"), 1, np.empty((0, 0)))
    trial = Trial("candidate", "", True, 300.0, 0.0, [300.0], [], {}, [], None, "four-bar", 1)
    smaller = trial._replace(cost=1e8, objectives=[100.0], family="watt-2")
    assert solver.merit(trial) < solver.merit(smaller)


@pytest.mark.slow
def test_a_study_does_not_trade_a_four_bar_for_a_smaller_six_bar():
    record = example("sketched-step")
    record["constraints"]["max_built_rms_error"] = 2
    cases = studio.vary(problem_of(record), "links", {"linkage": ["any", "six-bar"]}, trials=160)
    assert [case["metrics"]["links"] for case in cases["varied"]] == [4, 6]
