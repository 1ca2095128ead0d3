"""Every Assur group closes over the whole working range: |cos(transmission angle)| <= limit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from studio.core.arrays import Floats
from studio.core.jit import kernel
from studio.core.jit.struct import Struct
from studio.kinematics.planar.assur.adjoints import seed_cosine
from studio.kinematics.planar.assur.steps import CIRCLES, DYAD, OPERATION
from studio.kinematics.planar.solving.group_angles import seed_angle
from studio.kinematics.planar.solving.group_solver import (
    END_BAR,
    FIRST_BAR,
    GroupSolver,
    group_solver,
)
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.limit import RuledLimit
from studio.tasks.linkage.evaluation.rules import (
    Block,
    Rule,
    Sweep,
    is_wanted,
    peak,
    sector_of,
    seed_peak,
)
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.layouts.layout import Layout
from studio.tasks.linkage.targets.base import Target

ASSEMBLED = 1 - 1e-6  # the cosine 0.08° short of a dead point
FOLLOWED = math.cos(math.radians(1))  # Newton's method needs more room than a dyad does


class Assembly(RuledLimit):
    """Every problem has it."""

    key = "assembly"
    measures = "cosines"
    feels_tolerances = False

    @classmethod
    def given(cls, keys: LinkageKeys, target: Target) -> Sequence[Self]:
        return [cls(None, keys, target)]

    def margins(self, measured: Figures) -> Floats:
        return largest_cosine(measured.layout) - measured.cosine

    def rule(self, configuration: Configuration, sweep: Sweep) -> Rule:
        return cosine_rule(configuration.layout, sweep, ASSEMBLED)


def largest_cosine(layout: Layout) -> float:
    return FOLLOWED if layout.plan.groups else ASSEMBLED


@dataclass(frozen=True)
class _Cosines(Struct):
    limit: float
    solver: GroupSolver


def cosine_rule(layout: Layout, sweep: Sweep, limit: float) -> Rule:
    """Two rows for each joint and sector: its highest cosine, and its lowest."""
    rows = 2 * sweep.sectors * len(sweep.cosines)
    limit = min(limit, largest_cosine(layout))
    if sweep.has_groups:
        return Rule(_measure, _groups_adjoint, rows, _Cosines(limit, group_solver(layout.plan, 0)))
    return Rule(_measure, _adjoint, rows, _Cosines(limit, layout.idle_solver))


@kernel
def _measure(block: Block[_Cosines]) -> None:
    sweep, row = block.sweep, 0
    for joint in range(len(sweep.cosines)):
        for sector in range(sweep.sectors):
            poses = sector_of(sweep, sector)
            for sign in 1.0, -1.0:
                block.worst[row], cosine = peak(sweep.cosines[joint], sign, poses, sweep.periodic)
                block.margins[row] = block.given.limit - cosine
                row += 1


@kernel
def _adjoint(block: Block[_Cosines]) -> None:
    steps, drawn, seeds = block.sweep.steps, block.sweep.drawn, block.seeds
    rows = 2 * block.sweep.sectors
    for step in range(len(steps)):
        first = rows * steps[step, DYAD]
        for row in range(first, first + rows if steps[step, OPERATION] >= CIRCLES else first):
            if is_wanted(block, row):
                for k in seed_peak(block, row, block.worst[row], 2.0 * (row % 2) - 1):
                    seed_cosine(steps, step, drawn, seeds.at, seeds.force, seeds.gradient, k)


@kernel
def _groups_adjoint(block: Block[_Cosines]) -> None:
    _adjoint(block)
    rows, seeds, solver = 2 * block.sweep.sectors, block.seeds, block.given.solver
    for g in range(len(solver.groups)):
        for bar in range(solver.groups[g, FIRST_BAR], solver.groups[g, END_BAR]):
            first = rows * (solver.dyads + bar)
            for row in range(first, first + rows):
                if is_wanted(block, row):
                    for k in seed_peak(block, row, block.worst[row], 2.0 * (row % 2) - 1):
                        seed_angle(solver, g, bar, seeds.at, seeds.force, k)
