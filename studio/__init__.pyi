# What `__init__.py` imports on demand, for type checkers and editors.

from studio.analysis.dispatch import analyse
from studio.analysis.mobility import mobility
from studio.analysis.slices import workspace
from studio.core.errors import InputError
from studio.core.problem import Constraint, Evaluation, Objective, Problem, Variable
from studio.reports.documents import report
from studio.reports.exports import export
from studio.reports.figures import figures
from studio.studies.comparison import compare, run_study
from studio.studies.launching import refit, rerun, resume, run, start
from studio.studies.opening import tolerances
from studio.studies.results import delete, runs, show, tag, trials
from studio.studies.search import Interrupted, Search
from studio.studies.varying import vary
from studio.tasks import load_problem
from studio.tasks.extended import extend
from studio.web.serving import serve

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
