"""Manipulators: sized by a run, or described in a manipulator file."""

from studio.analysis.designed import Designed
from studio.analysis.machine import Machine
from studio.core.errors import InputError
from studio.files.document import Source
from studio.files.listing import Listing
from studio.files.manipulator import ERROR_ADVICE
from studio.studies.designs import Design, Drawn, Found
from studio.tasks.sizing.problem import Sizing


class _ManipulatorDesign(Design):
    def designed(self, table: Listing | None) -> Designed:
        raise InputError(
            f"{self.name}: is a manipulator, and tolerances are for linkages. {ERROR_ADVICE}"
        )


class DrawnManipulator(_ManipulatorDesign, Drawn):
    task_family = "sizing"

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.machine = Machine(source)


class FoundManipulator(_ManipulatorDesign, Found):
    problem: Sizing


DRAWN = DrawnManipulator
FOUND = FoundManipulator
