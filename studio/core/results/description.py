"""What any task may add to the numbers of a design. Each task extends it in a file of its own."""

from typing import TypedDict

from studio.core.arrays import Record


class Description(TypedDict, total=False):
    metrics: dict[str, float]  # beyond those of every trial
    mechanism: Record  # the tables of a mechanism or manipulator file
