"""Each dyad that is named keeps to one of its two branches, as in C+F-."""

import re
from typing import Annotated

import numpy as np
from pydantic import AfterValidator

from studio.core.arrays import Ints
from studio.core.errors import InputError
from studio.core.jit import kernel
from studio.files.names import meant
from studio.files.text import TYPOGRAPHY
from studio.geometry.plane import cross
from studio.kinematics.planar.assur.plan import Plan
from studio.kinematics.planar.assur.steps import FIRST, NODE, SECOND, as_drawn, locus, normal
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.limit import KernelLimit
from studio.tasks.linkage.evaluation.rules import Block, Rule, Sweep
from studio.tasks.linkage.layouts.assembly_modes import branching
from studio.tasks.linkage.layouts.layout import Layout
from studio.tasks.linkage.layouts.room import Room
from studio.tasks.linkage.limits.roles import Checking, Confining

_BRANCH = r"([^+-]*)([+-])"


def _tidied(text: str) -> str:
    if not re.fullmatch(
        f"({_BRANCH})+", circuit := re.sub(r"[\s,()]", "", text.translate(TYPOGRAPHY))
    ):
        raise ValueError(
            f"{text!r:.40} won't do. Give each dyad's pin and its side, as in \"C+F-\"."
        )
    return circuit


class Circuit(KernelLimit, Confining, Checking):
    key = "circuit"
    schema = Annotated[str, AfterValidator(_tidied)]
    example = "C+"
    feels_tolerances = False

    def wanted(self, plan: Plan) -> dict[str, bool]:
        """Whether each joint is on the side +. Signs without pins are for the dyads in order."""
        joints = [dyad.joint for dyad in branching(plan)]
        branches = re.findall(_BRANCH, self.value)
        found = {
            meant(name, joints) or "".join(joints[k : k + 1]): sign == "+"
            for k, (name, sign) in enumerate(branches)
        }
        if len(found) < len(branches) or found.keys() - joints:
            remedy = (
                f'Name each once at most, as in "{"+".join(joints)}+".' if joints else "Remove it."
            )
            raise InputError(
                f"constraints.circuit: '{self.value}' doesn't fit the linkage, whose dyads bend at "
                f"{', '.join(joints) or 'no pin'}. {remedy}"
            )
        return found

    def check(self, layout: Layout) -> None:
        self.wanted(layout.plan)

    def confine(self, room: Room) -> None:
        room.circuit = self.wanted

    def rule(self, configuration: Configuration, sweep: Sweep) -> Rule:
        steps = {dyad.joint: dyad.step for dyad in configuration.layout.plan.dyads}
        rows = [
            (steps[j], 2 * left - 1) for j, left in self.wanted(configuration.layout.plan).items()
        ]
        return Rule(_measure, _adjoint, len(rows), np.array(rows, np.int64), peaks=0)


@kernel
def _measure(block: Block[Ints]) -> None:
    steps, drawn = block.sweep.steps, block.sweep.drawn
    for row in range(len(block.given)):
        step, sign = block.given[row]
        one, two = locus(steps, step, FIRST), locus(steps, step, SECOND)
        d1, w1 = as_drawn(drawn, steps[step, NODE], one)
        d2, w2 = as_drawn(drawn, steps[step, NODE], two)
        is_left = cross(normal(one[0], d1, w1), normal(two[0], d2, w2)) >= 0
        block.margins[row] = sign if is_left else -sign


@kernel
def _adjoint(block: Block[Ints]) -> None:
    """No small change helps, as a dead point lies between the branches. Starts are drawn in the right one."""
