"""Sizing: the dimensions of a manipulator for a workspace and its hardware's limits."""

from pathlib import Path

from studio.core.arrays import Record
from studio.core.problem import Problem
from studio.files.manipulator import require_kind
from studio.tasks.sizing.keys import SizingKeys
from studio.tasks.sizing.problem import Sizing


def build(record: Record, folder: Path | None) -> Problem:
    require_kind(record)
    keys = SizingKeys.read(record)
    problem = Sizing(keys)
    modes = problem.kind.usual_modes(problem.height)
    if folder and not keys.modes and modes != problem.kind.default_modes:
        keys.modes = list(modes)  # type: ignore[arg-type]
        problem.notes = [
            *problem.notes,
            f"It works below its base, so modes = {keys.modes} keeps the elbows out.",
        ]
    problem.definition = keys.record()
    return problem
