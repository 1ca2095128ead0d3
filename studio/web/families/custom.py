"""A problem with no form, which is edited as text."""

from studio.core.arrays import Floats, Record
from studio.core.errors import InputError
from studio.core.problem import Problem
from studio.core.results import Solution
from studio.studies.designs import Found
from studio.web.forms import Fieldset

IS_MACHINE = False  # the workbench shows a manipulator, and not the canvas


def form(record: Record, task: str) -> list[Fieldset]:
    """The record may be any that TOML can hold."""
    return []


def about(problem: Problem) -> Record:
    """What the workbench can't tell from the file."""
    return {}


def asked(record: Record, task: str, problem: Problem | None) -> Record:
    """The questions above the form, and what their answers assume."""
    return {}


def answered(record: Record, answers: object, problem: Problem | None) -> Record:
    """The changes to the file that give those questions new answers."""
    return {}


def circumstances(found: Found, solution: Solution) -> Record:
    """What is needed to read a design's figures."""
    return {"units": {}}


def drag(problem: Problem, design: Floats, point: str, to: complex, at: float) -> Floats:
    """The design with a point moved by hand, in its pose at the input `at`."""
    raise InputError("only a linkage's pins can be dragged. Change the need, and fit it again.")
