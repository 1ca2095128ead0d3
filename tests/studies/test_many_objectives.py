"""Three objectives, from the problem file to the plots."""

from pathlib import Path

import numpy as np
import pytest
import tomli_w

import studio
from studio.solvers.sqp import finish
from tests.support import example, problem_of

FEED = example(
    "transfer-press",
    objective=["rod", "rod-plus-rocker", "tilt"],
    constraints={"max_rod_tilt": 30},
)


class Corner(studio.Problem):
    """The first objective gains as either of the others loses."""

    variables = studio.Variable("x"), studio.Variable("y")
    objectives = (
        studio.Objective("sum", maximise=True),
        studio.Objective("x"),
        studio.Objective("rest", maximise=True),
    )

    def evaluate(self, designs):
        x, y = designs.T
        return studio.Evaluation(np.column_stack([x + y, x, 1 - y]))


def test_a_local_search_keeps_under_a_cap_on_each_later_objective():
    assert finish(Corner(), np.array([0.1, 0.1]), [0.3, -0.4]).design == pytest.approx([0.3, 0.6])


def test_a_polish_worsens_no_objective():
    studio.run(Corner(), solver="nsga2", trials=20, polish=True, workers=1)
    trials = [(t["kind"], t["x"], t["y"]) for t in studio.trials(1)]
    found = [(x, y) for kind, x, y in trials if kind != "polish"]
    polished = [(x, y) for kind, x, y in trials if kind == "polish"]
    assert polished and all(pytest.approx(design, abs=1e-6) in found for design in polished)


def test_a_file_is_searched_shown_plotted_and_compared(cli):
    Path("feed.toml").write_text(tomli_w.dumps(FEED))
    assert "Choose from nsga2" in cli("run", "feed.toml").err
    for seed in 1, 2:
        outcome = cli("run", "feed.toml", "--solver", "nsga2", "--trials", 150, "--seed", seed)
    assert ["trial", *FEED["objective"]] in [line.split() for line in outcome.out.splitlines()]
    front = np.array([list(design["objectives"].values()) for design in studio.show(2)["front"]])
    assert not (front[:, None] < front).all(axis=2).any()
    figures = studio.figures(2)
    for name, (j, k) in {"front": (0, 1), "front-1-3": (0, 2), "front-2-3": (1, 2)}.items():
        (axes,) = figures[name].axes
        assert axes.get_ylabel().startswith(FEED["objective"][k])
        assert axes.lines[0].get_xydata() == pytest.approx(front[:, [j, k]])
    assert studio.compare(1, 2)["solvers"][0]["hypervolume"] > 0


def test_a_design_is_refitted_under_a_tighter_limit():
    before = studio.run(problem_of(FEED), solver="nsga2", trials=150, workers=1)["best"]
    tilt = 0.8 * before["objectives"]["tilt"]
    after = studio.refit(1, problem_of(FEED | {"constraints": {"max_rod_tilt": tilt}}))
    assert after["trials"] == 2 and after["best"]["feasible"]
    assert after["best"]["objectives"]["tilt"] == pytest.approx(tilt)


def test_a_manipulator_is_sized_for_three():
    goals = ["worst-conditioning", "footprint", "stroke"]
    problem = problem_of(example("five-bar-sizing", objective=goals))
    result = studio.run(problem, solver="nsga2", trials=32, polish=True, workers=1)
    assert result["front"] and all(list(d["objectives"]) == goals for d in result["front"])


def test_an_objective_that_is_named_twice():
    with pytest.raises(studio.InputError, match="objective: names one twice"):
        problem_of(FEED | {"objective": ["rod", "tilt", "rod"]})
    # Sizing has always counted it once.
    sizing = problem_of(example("five-bar-sizing", objective=["stroke", "stroke"]))
    assert len(sizing.objectives) == 1
