"""Keeps the Assur groups that are no dyads in the circuit that they are drawn in.

The sweep is followed from the drawing, and each target starts from its nearest pose there. Only a
search that has such a group calls these kernels, or compiles them.
"""

from studio.core.arrays import Floats
from studio.core.jit import NO, YES, ZERO, kernel, subroutine
from studio.geometry.plane import argument, direction, get, norm, put, times
from studio.kinematics.planar.assur.positions import place
from studio.kinematics.planar.solving.group_angles import measure_angles
from studio.kinematics.planar.solving.group_solver import (
    END_BAR,
    FIRST_BAR,
    FIRST_STEP,
)
from studio.kinematics.planar.solving.marching import close_near, drawn_side, march, nearest
from studio.kinematics.planar.solving.newton import (
    differentiate_groups,
    propagate_through_groups,
    unknowns_of,
)
from studio.tasks.linkage.evaluation.state import State

LOSS = 8.0  # what a cosine gains if none of the range is reached


@subroutine
def _lead_in(state: State, pose: int) -> bool:
    """Follow every group from the drawing to a pose of the sweep. Return whether they get there."""
    sweep, solver, way = state.sweep, state.solver, state.way
    last, lost = way.at.shape[2] - 1, 0
    for k, drive in enumerate(solver.drives):
        start, end = sweep.drawn[drive], get(sweep.at, drive, pose)
        turn = argument(end * start.conjugate())
        for i in range(last + 1):
            slid = start + times(i / last, end - start)
            put(way.at, drive, i, slid if way.slides[k] else start * direction(turn * i / last))
    for g in range(len(solver.groups)):
        place(sweep.steps, sweep.drawn, way.at, way.cosines, NO)
        side = drawn_side(solver, g, sweep.drawn)
        lost += march(solver, g, side, sweep.steps, sweep.drawn, way.at, ZERO, ZERO + 1)
    return lost == 0


@subroutine
def _mark_loss(cosines: Floats, edge: int, way: int, lost: int) -> None:
    """The last pose in reach bears the loss, since easing its angles moves the dead point on."""
    poses = cosines.shape[1]
    for values in cosines:
        before = min(max(edge - way, 0), poses - 1)
        for k in range(1, lost + 1):
            values[edge + way * k] = values[before]
        values[edge] = max(values[edge] + LOSS * lost / poses, 1 + lost / poses)


@subroutine
def _follow(state: State, g: int, first: int, arrives: bool) -> None:
    """One group, both ways from the pose `first`, whose dials hold a guess."""
    sweep, solver, at = state.sweep, state.solver, state.sweep.at
    steps, drawn, last = sweep.steps, sweep.drawn, at.shape[2] - 1
    side = drawn_side(solver, g, drawn)
    behind = min(march(solver, g, side, steps, drawn, at, first, ZERO - 1), first) if first else 0
    ahead = march(solver, g, side, steps, drawn, at, first, ZERO + 1)
    place(steps[solver.groups[g, FIRST_STEP] :], drawn, at, sweep.cosines, YES)
    measure_angles(solver, g, at, sweep.cosines)
    start, count = unknowns_of(solver, g)
    apart = max(1e-5, solver.tolerance / 3)  # the screen solves more roughly
    for dial in solver.dials[start : start + count]:
        if sweep.periodic and not ahead and norm(get(at, dial, ZERO) - get(at, dial, last)) > apart:
            ahead = 1  # a turn has taken it to another assembly
    own = sweep.cosines[solver.dyads :][solver.groups[g, FIRST_BAR] : solver.groups[g, END_BAR]]
    if ahead > last - first or not arrives:
        own[0, first] = 1 + LOSS
        return
    if ahead:
        _mark_loss(own, last - ahead, ZERO + 1, ahead)
    if behind:
        _mark_loss(own, behind, ZERO - 1, behind)


@kernel
def follow_sweep(state: State) -> None:
    at, solver, way = state.sweep.at, state.solver, state.way.at
    for node in range(len(way)):
        put(way, node, ZERO, state.sweep.drawn[node])
    first, apart = nearest(solver, at, ZERO, way, ZERO), 0.0
    for drive in solver.drives:
        apart += norm(get(at, drive, first) - get(way, drive, ZERO))
    is_drawn = apart < 1e-9
    arrives = is_drawn or _lead_in(state, first)
    for dial in solver.dials:
        put(at, dial, first, get(way, dial, ZERO if is_drawn else way.shape[2] - 1))
    for g in range(len(solver.groups)):
        _follow(state, g, first, arrives)


@kernel
def follow_targets(state: State) -> None:
    sweep, errors = state.sweep, state.errors
    close_near(state.solver, sweep.steps, sweep.drawn, sweep.at, errors.at, errors.cosines)


@kernel
def differentiate_targets(state: State) -> None:
    """An untimed target needs the velocities too."""
    sweep, at, velocity = state.sweep, state.errors.at, state.errors.force
    differentiate_groups(state.solver, sweep.steps, sweep.drawn, at, velocity, velocity, NO)


@kernel
def margins_adjoint(state: State) -> None:
    sweep, seeds = state.sweep, state.margins.seeds
    propagate_through_groups(
        state.solver,
        sweep.steps,
        sweep.drawn,
        seeds.at,
        seeds.force,
        seeds.gradient,
        seeds.count[0],
    )


@kernel
def errors_adjoint(state: State) -> None:
    sweep, errors = state.sweep, state.errors
    poses = errors.at.shape[2]
    propagate_through_groups(
        state.solver, sweep.steps, sweep.drawn, errors.at, errors.force, errors.gradient, poses
    )
