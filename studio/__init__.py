"""Mechanism Studio: design linkages and parallel manipulators by constrained optimisation.

Only the names here are public. Each is imported when first used, so that commands start fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from studio.analysis import analyse, mobility
    from studio.comparison import compare, run_study
    from studio.errors import InputError
    from studio.manipulators.slices import workspace
    from studio.problem import Constraint, Evaluation, Objective, Problem, Variable
    from studio.reports.documents import figures, report
    from studio.reports.exports import export
    from studio.reports.subject import tolerances
    from studio.results import delete, runs, show, tag, trials
    from studio.study import Interrupted, rerun, resume, run
    from studio.tasks import load_problem
    from studio.tasks.extended import extend

_HOMES = {
    "analysis": ("analyse", "mobility"),
    "comparison": ("compare", "run_study"),
    "errors": ("InputError",),
    "manipulators.slices": ("workspace",),
    "problem": ("Constraint", "Evaluation", "Objective", "Problem", "Variable"),
    "reports.documents": ("figures", "report"),
    "reports.exports": ("export",),
    "reports.subject": ("tolerances",),
    "results": ("delete", "runs", "show", "tag", "trials"),
    "study": ("Interrupted", "rerun", "resume", "run"),
    "tasks": ("load_problem",),
    "tasks.extended": ("extend",),
}
__all__ = [
    "Constraint",
    "Evaluation",
    "InputError",
    "Interrupted",
    "Objective",
    "Problem",
    "Variable",
    "analyse",
    "compare",
    "delete",
    "export",
    "extend",
    "figures",
    "load_problem",
    "mobility",
    "report",
    "rerun",
    "resume",
    "run",
    "run_study",
    "runs",
    "show",
    "tag",
    "tolerances",
    "trials",
    "workspace",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"studio.{module}"), name)
    raise AttributeError(f"module 'studio' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
