"""Each task turns a problem file into a `Problem`."""

from importlib import import_module
from pathlib import Path

from studio.core.arrays import Record
from studio.core.errors import InputError, located, suggest
from studio.core.problem import Problem
from studio.files.document import find, read_document
from studio.files.schema import key_form, word_form

# A task's module has `build(record, folder) -> Problem`, and is imported when it is first used.
TASKS = {
    "function": "linkage.reading.function",
    "path": "linkage.reading.places",
    "motion": "linkage.reading.places",
    "stroke": "linkage.reading.stroke",
    "slider-rocker": "slider_rocker",
    "sizing": "sizing",
}


def load_problem(path: str | Path) -> Problem:
    """Read a problem file, or the example of that name."""
    file = find(path)
    with located(path):
        return build_problem(read_document(file), file.stem, file.parent)


def build_problem(record: Record, name: str, folder: Path | None = None) -> Problem:
    """Build a problem from a file's content. The tables that it names are sought in `folder`.

    A run's stored definition has no folder. It is taken as it stands, with nothing refused or
    read another way for looking like a mistake, since its trials were made with it.
    """
    keys = {key_form(key): value for key, value in record.items()}
    if "task" not in keys:
        if keys.keys() & {"links", "joints", "dimensions", "legs"}:
            raise InputError("is a mechanism, not a problem. Use `studio analyse` on it.")
        raise InputError(f"task: is missing. Start the file with task = one of {', '.join(TASKS)}.")
    if (task := word_form(str(keys["task"]))) not in TASKS:
        raise InputError(f"task: '{keys['task']}' is not known. {suggest(task, TASKS)}")
    problem: Problem = import_module(f"studio.tasks.{TASKS[task]}").build(record, folder)
    problem.name, problem.task, problem.needs_code = name, task, False
    return problem
