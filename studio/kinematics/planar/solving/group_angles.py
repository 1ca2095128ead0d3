"""The transmission angles of an Assur group.

Hold the input, and let a bar grow at a rate of 1. The speeds of its two ends then add up to 1 / sin μ.
So μ is 0 where the group locks, and for a dyad's link it is the usual angle. A slider counts as a bar
that grows across its guide.
"""

import math

from studio.core.arrays import Floats
from studio.core.jit import ZERO, kernel, subroutine
from studio.core.jit.declarations import larger
from studio.geometry.plane import TINY, add, get, norm, put, times
from studio.kinematics.planar.assur.steps import arms, normal
from studio.kinematics.planar.solving.group_solver import END_BAR, FIRST_BAR, GroupSolver
from studio.kinematics.planar.solving.newton import (
    equation,
    lever_of,
    linearise,
    slope,
    solve,
    unknowns_of,
    vector,
)

STEP = 2e-8  # of the group's size, for differences


@kernel
def measure_angles(solver: GroupSolver, g: int, at: Floats, cosines: Floats) -> None:
    """Fill the cosines of a group's bars."""
    first, count = unknowns_of(solver, g)
    poses, speeds = at.shape[2], solver.speeds
    linearise(solver, g, at, poses)
    for bar in range(solver.groups[g, FIRST_BAR], solver.groups[g, END_BAR]):
        head, tail, own, unknown = solver.bars[bar]
        growth = solver.sizes  # that the misses below stand for
        if unknown >= 0:
            for e in range(count):
                slope(solver, first + e, first + unknown, 1 + 0j, at, solver.misses[e], poses)
            for i in range(poses):
                put(speeds, ZERO, i, vector(at, (tail, head), i))
                growth[i] = norm(vector(at, (tail, head), i))
        else:
            node, on = equation(solver, first + own)
            for e in range(count):
                for i in range(poses):
                    solver.misses[e, i] = -1.0 if e == own else 0.0
            for i in range(poses):
                d, w = arms(at, node, on, i)
                put(speeds, ZERO, i, 0j)
                growth[i] = 1 / norm(normal(on[0], d, w))
        solve(solver, count, poses)
        for i in range(poses):
            put(speeds, ZERO + 1, i, 0j)
        for k in range(count):
            for end in range(2):
                ends = lever_of(solver, first + k, tail if end else head)
                for i in range(poses if ends[0] != ends[1] else 0):
                    add(speeds, end, i, times(solver.changes[k, i], 1j * vector(at, ends, i)))
        out = cosines[solver.dyads + bar]
        for i in range(poses):
            sine = growth[i] / (norm(get(speeds, ZERO, i)) + norm(get(speeds, ZERO + 1, i)))
            out[i] = math.sqrt(larger(1 - sine * sine, 1e-12))


@subroutine
def seed_angle(solver: GroupSolver, g: int, bar: int, at: Floats, force: Floats, pose: int) -> None:
    """Seed one pose with the derivative of a bar's cosine by each node, found by differences."""
    copies, cosines = solver.copies, solver.copied_cosines[solver.dyads + bar]
    step = TINY
    for node in solver.involved:
        step = max(step, STEP * norm(vector(at, (solver.bars[bar, 0], node), pose)))
    for k, node in enumerate(solver.involved):
        for i in range(copies.shape[2]):
            put(copies, node, i, get(at, node, pose))
        add(copies, node, 2 * k + 1, complex(step, 0))
        add(copies, node, 2 * k + 2, complex(0, step))
    measure_angles(solver, g, copies, solver.copied_cosines)
    for k, node in enumerate(solver.involved):
        rises = complex(cosines[2 * k + 1] - cosines[0], cosines[2 * k + 2] - cosines[0])
        put(force, node, pose, times(1 / step, rises))
