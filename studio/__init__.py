"""Mechanism Studio: design linkages and parallel manipulators by constrained optimisation.

Only the names here are public. Each is imported when first used, so that commands start fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from studio.analysis.dispatch import analyse
    from studio.analysis.mobility import mobility
    from studio.analysis.slices import workspace
    from studio.core.errors import InputError
    from studio.core.problem import Constraint, Evaluation, Objective, Problem, Variable
    from studio.reports.documents import report
    from studio.reports.exports import export
    from studio.reports.figures import figures
    from studio.studies.comparison import compare, run_study
    from studio.studies.designs import tolerances
    from studio.studies.launching import refit, rerun, resume, run, start
    from studio.studies.results import delete, runs, show, tag, trials
    from studio.studies.search import Interrupted, Search
    from studio.studies.varying import vary
    from studio.tasks import load_problem
    from studio.tasks.extended import extend
    from studio.web.serving import serve

_HOMES = {
    "analysis.dispatch": ("analyse",),
    "analysis.mobility": ("mobility",),
    "analysis.slices": ("workspace",),
    "core.errors": ("InputError",),
    "core.problem": ("Constraint", "Evaluation", "Objective", "Problem", "Variable"),
    "reports.documents": ("report",),
    "reports.exports": ("export",),
    "reports.figures": ("figures",),
    "studies.comparison": ("compare", "run_study"),
    "studies.designs": ("tolerances",),
    "studies.launching": ("refit", "rerun", "resume", "run", "start"),
    "studies.results": ("delete", "runs", "show", "tag", "trials"),
    "studies.search": ("Interrupted", "Search"),
    "studies.varying": ("vary",),
    "tasks": ("load_problem",),
    "tasks.extended": ("extend",),
    "web.serving": ("serve",),
}
__all__ = [
    "Constraint",
    "Evaluation",
    "InputError",
    "Interrupted",
    "Objective",
    "Problem",
    "Search",
    "Variable",
    "analyse",
    "compare",
    "delete",
    "export",
    "extend",
    "figures",
    "load_problem",
    "mobility",
    "refit",
    "report",
    "rerun",
    "resume",
    "run",
    "run_study",
    "runs",
    "serve",
    "show",
    "start",
    "tag",
    "tolerances",
    "trials",
    "vary",
    "workspace",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"studio.{module}"), name)
    raise AttributeError(f"module 'studio' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
