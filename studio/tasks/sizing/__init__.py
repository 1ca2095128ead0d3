"""Sizing: the dimensions of a manipulator for a workspace and its hardware's limits."""

from pathlib import Path

from studio.arrays import Record
from studio.problem import Problem
from studio.tasks.sizing.keys import SizingKeys
from studio.tasks.sizing.problem import Sizing


def build(record: Record, folder: Path | None) -> Problem:
    keys = SizingKeys.read(record)
    problem = Sizing(keys)
    problem.definition = keys.record()
    return problem
