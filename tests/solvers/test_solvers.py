"""Every solver against every task, and against problems of known optimum."""

import tomllib
from importlib.util import find_spec

import numpy as np
import pytest
from pymoo.problems import get_problem

import studio
from studio.solvers import SOLVERS
from tests.support import ROOT, example, problem_of

HAS_TORCH = find_spec("torch") is not None
NEEDS_TORCH = pytest.mark.skipif(not HAS_TORCH, reason="the gp extra is not installed")
EVERY = [
    pytest.param(name, marks=[NEEDS_TORCH, pytest.mark.slow] * (name == "gp")) for name in SOLVERS
]
TASKS = {
    "function": example("double-dwell", linkage="six-bar"),
    "path": example("ellipse-10"),
    "motion": example("box-transfer"),
    "stroke": example("quick-return"),
    "slider-rocker": example("transfer-press"),
    "direct": example(
        "transfer-press", target={"stroke": 175, "lift": 75, "swing": 33, "case": "h1=h2"}
    ),
    "sizing": example("3-ppr-sizing"),
}


class Benchmark(studio.Problem):
    """One of pymoo's test problems."""

    def __init__(self, name):
        self.name, self.known = name, get_problem(name)
        bounds = zip(self.known.xl, self.known.xu, strict=True)
        self.variables = [
            studio.Variable(f"x{k}", low, high) for k, (low, high) in enumerate(bounds)
        ]
        self.objectives = [studio.Objective(f"f{k}") for k in range(self.known.n_obj)]
        self.constraints = [studio.Constraint(f"g{k}") for k in range(self.known.n_ieq_constr)]

    def evaluate(self, designs):
        objectives, excesses = self.known.evaluate(designs, return_values_of=["F", "G"])
        return studio.Evaluation(objectives, -excesses)


class Shelves(studio.Problem):
    """The best is 1, on shelf "b" at x = 1. Part of the range breaks the user's code."""

    variables = (studio.Variable("shelf", choices=("a", "b", "c")), studio.Variable("x", -4, 4))
    constraints = (studio.Constraint("right of 1"),)

    def evaluate(self, designs):
        shelf, x = designs.T
        if (x < -2).any():
            raise RuntimeError("off the edge")
        return studio.Evaluation(np.where(x > 3, np.nan, x**2 + 3 * (shelf != 1)), x - 1)


@pytest.mark.parametrize("solver", EVERY)
@pytest.mark.parametrize("task", TASKS)
def test_every_solver_runs_on_every_task(solver, task):
    problem = problem_of(TASKS[task])
    count = {"sqp": 2, "tpe": 24, "gp": 17}.get(solver, 130)
    result = studio.run(problem, solver=solver, trials=count, workers=1)
    trials = studio.trials(1)
    assert [trial["trial"] for trial in trials] == list(range(1, count + 1))
    assert result["failed_trials"] == 0
    values = [(v, trials[result["best"]["trial"] - 1][v.name]) for v in problem.variables]
    again = problem.recheck(np.array([[v.choices.index(x) if v.choices else x for v, x in values]]))
    assert again.objectives[0, 0] == pytest.approx(result["best"]["objective"], rel=1e-3)
    assert again.feasible[0] == result["best"]["feasible"]


@pytest.mark.parametrize("solver", EVERY)
@pytest.mark.parametrize("name", ["g4", "g24"])
def test_known_constrained_optima_are_approached_and_polish_reaches_them(solver, name):
    problem = Benchmark(name)
    optimum = problem.known.pareto_front().item()
    count = {"sqp": 12, "tpe": 80, "gp": 24}.get(solver, 1200)
    result = studio.run(problem, solver=solver, trials=count, seed=3, polish=True)
    unpolished = studio.trials(1, where="kind != polish", sort="objective", limit=1)[0]
    assert unpolished["feasible"] and unpolished["objective"] == pytest.approx(optimum, rel=0.1)
    assert result["best"]["objective"] == pytest.approx(optimum, rel=1e-5)
    assert studio.trials(1, where="kind = polish")


@pytest.mark.parametrize("solver", EVERY)
def test_choices_are_searched_and_failures_do_not_end_the_study(solver):
    count = {"sqp": 150, "tpe": 80, "gp": 30}.get(solver, 500)
    result = studio.run(Shelves(), solver=solver, trials=count, seed=2)
    assert result["best"]["variables"] == {"shelf": "b", "x": pytest.approx(1, abs=0.5)}
    for trial in studio.trials(1):
        assert ("off the edge" in trial["stop"]) >= (trial["x"] < -2)
        assert ("not a finite number" in trial["stop"]) >= (trial["x"] > 3)
    assert result["failed_trials"]
    assert studio.show(1, trial=result["best"]["trial"])["best"] == result["best"]


def designs(run):
    return [
        {k: v for k, v in trial.items() if k not in ("run", "seconds")}
        for trial in studio.trials(run)
    ]


@pytest.mark.parametrize("solver", ["sqp", "de", "ga", "pso", "cmaes", "nsga2", "tpe"])
def test_trials_repeat_whatever_the_workers_and_resume_without_repeats(solver):
    count, state = 24 if solver == "tpe" else 230, np.random.get_state()[1].copy()
    for workers in 1, 3:
        studio.run("double-dwell", solver=solver, trials=count, workers=workers)
    assert designs(1) == designs(2)
    assert (np.random.get_state()[1] == state).all()
    studio.resume(2, trials=2 * count)
    assert designs(2)[:count] == designs(1)
    start = "start." * (solver == "sqp")
    drawn = [
        tuple(
            v
            for k, v in t.items()
            if k.startswith(start) and k.endswith((".x", ".y", "offset", "sense"))
        )
        for t in designs(2)
    ]
    assert len(drawn) == 2 * count and not set(drawn[:count]) & set(drawn[count:])
    if solver == "sqp":
        studio.run("double-dwell", trials=2 * count)
        assert designs(2) == designs(3)


@pytest.mark.parametrize(("solver", "count"), [("sqp", 80), ("nsga2", 1000)])
def test_a_known_front_is_traced(solver, count):
    problem = Benchmark("bnh")
    front = np.array(
        [
            list(d["objectives"].values())
            for d in studio.run(problem, solver=solver, trials=count)["front"]
        ]
    )
    exact = problem.known.pareto_front()
    assert front[:, 1] == pytest.approx(
        np.interp(front[:, 0], *exact[exact[:, 0].argsort()].T), abs=2.5, rel=0.1
    )
    assert len(front) > 15 and np.ptp(front[:, 0]) > 0.5 * np.ptp(exact[:, 0])


def test_nsga2_fits_the_target_before_it_spreads(monkeypatch):
    monkeypatch.setattr("studio.solvers.evolutionary.FITTING", 60)
    problem = problem_of(example("log-scale", objective=["rms", "transmission-angle"]))
    front = studio.run(problem, solver="nsga2", trials=5000)["front"]
    errors, angles = np.array([list(design["objectives"].values()) for design in front]).T
    assert errors[0] < 0.01 * problem.target.size and np.ptp(angles) > 5


def test_error_trades_against_transmission_angle():
    problem = problem_of(example("log-scale", objective=["max", "transmission-angle"]))
    front = studio.run(problem, trials=480)["front"]
    errors, angles = np.array([list(design["objectives"].values()) for design in front]).T
    assert errors[0] < 0.0037 and angles[-1] > 25
    assert (np.diff(errors) > 0).all() and (np.diff(angles) > 0).all()
    shown = studio.show(1, trial=front[-1]["trial"])["best"]
    assert min(shown["min_transmission_angles"].values()) == pytest.approx(angles[-1])
    with pytest.raises(studio.InputError, match="Choose from sqp, nsga2"):
        studio.run(problem, solver="de")


@pytest.mark.parametrize("solver", ["sqp", "de", "tpe"])
def test_a_run_starts_from_an_earlier_ones_designs(solver):
    earlier = studio.run("log-scale", trials=64)["best"]["objective"]
    assert studio.run("log-scale", solver=solver, trials=1, start_from=1)["best"][
        "objective"
    ] == pytest.approx(earlier)


@pytest.mark.slow
def test_users_add_constraints_and_objectives():
    def crank(design):
        return np.hypot(*design["mechanism"]["points"]["B"])

    base = studio.load_problem("log-scale")
    short = studio.extend(base, constraints={"short crank": lambda design: 0.8 - crank(design)})
    best = studio.run(short, trials=160)["best"]
    assert best["feasible"] and crank(best) <= 0.8
    limits = {"error": lambda design: 0.5 - design["metrics"]["max_error"]}
    best = studio.run(
        studio.extend(base, objectives={"crank": crank}, constraints=limits, replace=True), trials=6
    )["best"]
    assert (
        best["feasible"]
        and best["objective"] == pytest.approx(crank(best))
        and best["objective"] < 0.5
    )
    with pytest.raises(studio.InputError, match="used Python code"):
        studio.resume(1, trials=200)
    assert studio.resume(1, trials=200, problem=short)["trials"] == 200
    broken = studio.extend(base, constraints={"broken": lambda design: 1 / 0})
    assert studio.run(broken, trials=16)["failed_trials"] == 16


class HalfUndefined(studio.Problem):
    variables = (studio.Variable("x", -1, 1), studio.Variable("y", -1, 1))

    def evaluate(self, designs):
        x, y = designs.T
        return studio.Evaluation(np.where(x < 0, np.nan, (x - 0.5) ** 2 + y**2))


@pytest.mark.parametrize(
    ("solver", "count"), [("tpe", 100), pytest.param("gp", 24, marks=EVERY[-1].marks)]
)
def test_bayesian_solvers_leave_a_region_that_fails(solver, count):
    studio.run(HalfUndefined(), solver=solver, trials=2 * count)
    assert sum(trial["x"] < 0 for trial in studio.trials(1)[count:]) < count / 2


def test_the_gp_extra_has_what_its_fast_optimiser_needs():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert {"greenlet", "torch"} <= set(project["optional-dependencies"]["gp"])


def test_gp_names_its_install_command_before_it_starts(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("studio.solvers.bayesian.find_spec", lambda name: None)
    outcome = cli("run", "log-scale", "--solver", "gp")
    assert outcome.status == 2 and "pip install torch" in outcome.err
    assert not list(tmp_path.iterdir())


def test_mistakes_in_a_users_code_are_explained():
    base = studio.load_problem("log-scale")
    yes_or_no = studio.extend(base, constraints={"c": lambda design: False})
    assert "not True or False" in studio.run(yes_or_no, trials=2)["advice"]
    studio.run(studio.extend(base, constraints={"c": lambda design: 1}), trials=2)
    with pytest.raises(studio.InputError, match="another problem"):
        studio.resume(2, trials=4, problem=studio.extend(base, constraints={"c": lambda design: 2}))
    with pytest.raises(studio.InputError, match="is not a problem"):
        studio.run(Shelves)
