"""A plan's Assur groups as tables for the kernels, with the arrays that they work in."""

from dataclasses import dataclass

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit.struct import Struct
from studio.kinematics.planar.assur.plan import AssurGroup, Plan
from studio.kinematics.planar.assur.steps import FIRST, NODE, ORIGIN, SECOND

# Columns of a group: where its steps, its unknowns and equations, and its bars start and end.
FIRST_STEP, END_STEP, FIRST_UNKNOWN, END_UNKNOWN, FIRST_BAR, END_BAR = range(6)
TOLERANCE = 1e-7
SCREENING_TOLERANCE = 3e-3  # it leaves five digits, which is enough to rank starts
BLOCK = 8  # poses that a march tries at once


@dataclass(frozen=True, kw_only=True)
class GroupSolver(Struct):
    groups: Ints  # (group, 6)
    dials: Ints  # (unknown,)
    is_turn: Ints  # (unknown,)
    levers: Ints  # (unknown, node, 2): see `Unknown`
    equations: Ints  # (unknown, 5): a node and its locus
    bars: Ints  # (bar, 4): head, tail, equation, unknown. The last two count within the group.
    tolerance: float  # after a Newton step this small, the error is about its square
    dyads: int  # the cosines of the bars follow theirs
    drives: Ints
    sources: Ints  # the nodes that a group reads, and that are placed before it
    involved: Ints  # the nodes that the bars' angles depend on
    # For one group at a time. The last axis is the pose.
    misses: Floats  # (equation, pose)
    jacobian: Floats  # (equation, unknown, pose)
    inverse: Floats  # (unknown, equation, pose)
    determinants: Floats
    changes: Floats  # (unknown, pose)
    sizes: Floats  # of Newton's last step
    allowed: Floats  # the largest next step; or else CLOSED or FAILED
    speeds: Floats  # a field of a bar's two ends
    table: Floats  # for `eliminate`
    block: Floats  # a field
    copies: Floats  # a field of one pose, with one coordinate changed in each copy
    copied_cosines: Floats
    history: (
        Complexes  # (3, unknown): a march's last values, and their first and second differences
    )


def _sources(plan: Plan, group: AssurGroup) -> set[int]:
    own = plan.steps[group.steps.start : group.steps.stop]
    read = set(own[:, [FIRST + 1, FIRST + 2, FIRST + 3, SECOND + 1]].ravel().tolist())
    read |= {end for node, locus in group.equations for end in (node, *locus[1:])}
    return read - {ORIGIN, *own[:, NODE].tolist(), *(unknown.dial for unknown in group.unknowns)}


def group_solver(plan: Plan, poses: int, tolerance: float = TOLERANCE) -> GroupSolver:
    """For fields of up to so many poses."""
    unknowns = [unknown for group in plan.groups for unknown in group.unknowns]
    equations = [(node, *locus) for group in plan.groups for node, locus in group.equations]
    bars = [bar[1:] for group in plan.groups for bar in group.bars]
    firsts = np.cumsum([(0, 0), *((len(g.unknowns), len(g.bars)) for g in plan.groups)], axis=0)
    rows = [
        (group.steps.start, group.steps.stop, *firsts[k : k + 2].T.ravel())
        for k, group in enumerate(plan.groups)
    ]
    nodes = len(plan.drawn) if plan.groups else 0
    levers = np.zeros((len(unknowns), nodes, 2), np.int64)
    for k, unknown in enumerate(unknowns):
        levers[k, list(unknown.levers)] = list(unknown.levers.values())
    read = {node for row in equations for node in (row[0], *row[2:])}
    read |= {node for bar in bars for node in bar[:2]}
    involved = sorted((read | set(levers[:, sorted(read)].ravel().tolist())) - {ORIGIN})
    size = max((len(group.unknowns) for group in plan.groups), default=0)
    copies = 1 + 2 * len(involved)
    width = max(poses, BLOCK, copies) if plan.groups else 0
    return GroupSolver(
        groups=np.array(rows, np.int64).reshape(-1, 6),
        dials=np.array([unknown.dial for unknown in unknowns], np.int64),
        is_turn=np.array([unknown.is_turn for unknown in unknowns], np.int64),
        levers=levers,
        equations=np.array(equations, np.int64).reshape(-1, 5),
        bars=np.array(bars, np.int64).reshape(-1, 4),
        tolerance=tolerance,
        dyads=len(plan.dyads),
        drives=np.array(plan.drives, np.int64),
        sources=np.array(
            sorted({node for g in plan.groups for node in _sources(plan, g)}), np.int64
        ),
        involved=np.array(involved, np.int64),
        misses=np.empty((size, width)),
        jacobian=np.empty((size, size, width)),
        inverse=np.empty((size, size, width)),
        determinants=np.empty(width),
        changes=np.empty((size, width)),
        sizes=np.empty(width),
        allowed=np.empty(width),
        speeds=np.empty((2, 2, width)),
        table=np.empty((size, 2 * size)),
        block=np.zeros((nodes, 2, BLOCK)),
        copies=np.zeros((nodes, 2, copies)),
        copied_cosines=np.empty((len(plan.joints), copies)),
        history=np.zeros((3, len(unknowns)), complex),
    )
