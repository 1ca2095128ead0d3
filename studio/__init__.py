"""Mechanism Studio: design linkages and parallel manipulators by constrained optimisation.

Only the names here are public. Each is imported when first used, so that commands start fast.
Their types are in `__init__.pyi`.
"""

from importlib import import_module
from typing import Any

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
    "studies.opening": ("tolerances",),
    "studies.launching": ("refit", "rerun", "resume", "run", "start"),
    "studies.results": ("delete", "runs", "show", "tag", "trials"),
    "studies.search": ("Interrupted", "Search"),
    "studies.varying": ("vary",),
    "tasks": ("load_problem",),
    "tasks.extended": ("extend",),
    "web.serving": ("serve",),
}
__all__ = sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"studio.{module}"), name)
    raise AttributeError(f"module 'studio' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
