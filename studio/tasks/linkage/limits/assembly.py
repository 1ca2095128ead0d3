"""Every dyad closes over the whole working range: -limit <= cos(transmission angle) <= limit."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Self

from studio.core.arrays import Floats
from studio.core.jit import kernel
from studio.kinematics.planar.assur.adjoints import seed_cosine
from studio.kinematics.planar.assur.groups import IS_TRIAD, ROW, load_angle
from studio.kinematics.planar.assur.steps import CIRCLES, DYAD, OPERATION
from studio.tasks.linkage.evaluation.rules import (
    Block,
    Rule,
    Sweep,
    is_wanted,
    peak,
    sector_of,
    seed_peak,
)
from studio.tasks.linkage.evaluation.survey import Figures
from studio.tasks.linkage.limits.base import Limit

if TYPE_CHECKING:
    from studio.tasks.linkage.evaluation.configuration import Configuration
    from studio.tasks.linkage.keys.linkage import LinkageKeys
    from studio.tasks.linkage.targets.base import Target

ASSEMBLED = 1 - 1e-6  # the cosine 0.08° short of a dead point
FOLLOWED = math.cos(math.radians(1))  # Newton's method needs more room than a dyad does


class Assembly(Limit):
    """Every problem has it."""

    key, measures, is_swept, feels_tolerances = "assembly", "cosines", True, False

    @classmethod
    def given(cls, keys: "LinkageKeys", target: "Target") -> Sequence[Self]:
        return [cls(None, target)]

    def margin(self, figures: Figures) -> Floats:
        return (FOLLOWED if figures.layout.plan.groups else ASSEMBLED) - figures.cosine

    def rule(self, configuration: "Configuration", sweep: Sweep) -> Rule:
        return cosine_rule(sweep, ASSEMBLED)


def cosine_rule(sweep: Sweep, limit: float) -> Rule:
    """Two rows for each dyad and sector: its highest cosine, and its lowest."""
    rows = 2 * sweep.sectors * len(sweep.cosines)
    if len(sweep.groups):
        return Rule(_measure, _adjoint_with_groups, rows, min(limit, FOLLOWED))
    return Rule(_measure, _adjoint, rows, limit)


@kernel
def _measure(block: Block[float]) -> None:
    sweep, row = block.sweep, 0
    for dyad in range(len(sweep.cosines)):
        for sector in range(sweep.sectors):
            poses = sector_of(sweep, sector)
            for sign in 1.0, -1.0:
                block.worst[row], cosine = peak(sweep.cosines[dyad], sign, poses, sweep.periodic)
                block.margins[row] = block.given - cosine
                row += 1


@kernel
def _adjoint(block: Block[float]) -> None:
    steps, drawn, seeds = block.sweep.steps, block.sweep.drawn, block.seeds
    rows = 2 * block.sweep.sectors
    for step in range(len(steps)):
        first = rows * steps[step, DYAD]
        for row in range(first, first + rows * (steps[step, OPERATION] >= CIRCLES)):
            if is_wanted(block, row):
                for k in seed_peak(block, row, block.worst[row], 2.0 * (row % 2) - 1):
                    seed_cosine(steps, step, drawn, seeds.at, seeds.force, seeds.gradient, k)


@kernel
def _adjoint_with_groups(block: Block[float]) -> None:
    _adjoint(block)
    rows, seeds = 2 * block.sweep.sectors, block.seeds
    for group in block.sweep.groups:
        for row in range(rows * group[ROW], rows * (group[ROW] + 2 + group[IS_TRIAD])):
            if is_wanted(block, row):
                for k in seed_peak(block, row, block.worst[row], 2.0 * (row % 2) - 1):
                    load_angle(group, seeds.at, seeds.force, k, row // rows - group[ROW])
