"""Optimisers. They see a `Problem` and nothing of mechanisms."""

from importlib import import_module

from studio.core.arrays import Floats
from studio.core.errors import InputError, suggest
from studio.core.problem import Problem
from studio.solvers.base import Solver

# Each name's module, class, and the most objectives it takes. Modules load when first used.
SOLVERS = {
    "sqp": ("multistart", "Multistart", 2),
    "de": ("evolutionary", "DifferentialEvolution", 1),
    "ga": ("evolutionary", "Genetic", 1),
    "pso": ("evolutionary", "Swarm", 1),
    "cmaes": ("evolutionary", "CovarianceAdaptation", 1),
    "nsga2": ("evolutionary", "Nsga2", 99),
    "tpe": ("bayesian", "Parzen", 99),
    "gp": ("bayesian", "GaussianProcess", 99),
}


def usual_for(problem: Problem) -> str:
    """The solver to use where nobody has chosen one."""
    return "sqp" if len(problem.objectives) <= SOLVERS["sqp"][2] else "nsga2"


def create(name: str, problem: Problem, seed: int, given: Floats) -> Solver:
    """A solver that tries the `given` designs first."""
    if name not in SOLVERS:
        raise InputError(f"there is no solver '{name}'. {suggest(name, SOLVERS)}")
    module, class_name, most = SOLVERS[name]
    if (count := len(problem.objectives)) > most:
        able = ", ".join(other for other, entry in SOLVERS.items() if entry[2] >= count)
        raise InputError(f"{name} can't take {count} objectives. Choose from {able}.")
    solver: Solver = getattr(import_module(f"studio.solvers.{module}"), class_name)(
        problem, seed, given
    )
    return solver
