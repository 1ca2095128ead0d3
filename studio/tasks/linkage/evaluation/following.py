"""Keeps the groups that are no dyads in the circuit that they are drawn in.

The sweep is followed from the drawing, pose by pose, and each target starts from its nearest pose
there. Only a search that has such a group calls these kernels, or compiles them.
"""

from studio.core.arrays import Floats, Ints
from studio.core.jit import NO, YES, ZERO, inline, kernel, subroutine
from studio.geometry.plane import argument, direction, dot, get, put, times
from studio.kinematics.planar.assur.adjoints import propagate_adjoint
from studio.kinematics.planar.assur.groups import (
    IS_TRIAD,
    ROW,
    STEP,
    TURN,
    Two,
    load_bars,
    measure_group,
    settle,
    spin_group,
)
from studio.kinematics.planar.assur.positions import place
from studio.kinematics.planar.assur.rates import differentiate
from studio.kinematics.planar.assur.steps import DRIVE, NODE
from studio.tasks.linkage.evaluation.rules import Sweep
from studio.tasks.linkage.evaluation.state import State

LOSS = 8.0  # what a cosine gains if none of the range is reached


@inline
def _turns(group: Ints, at: Floats, pose: int) -> Two:
    return get(at, group[TURN], pose), get(at, group[TURN + 1], pose)


@inline
def _gap(at: Floats, pose: int, drive: complex) -> float:
    gap = get(at, DRIVE, pose) - drive
    return dot(gap, gap)


@subroutine
def _nearest(at: Floats, drive: complex, pose: int) -> int:
    """The pose nearest an input, downhill from another. On an arc, that may lead to the wrong end."""
    last = at.shape[2] - 1
    for way in -1, 1:
        while 0 <= pose + way <= last and _gap(at, pose + way, drive) < _gap(at, pose, drive):
            pose += way
    for i in range(last + 1 if pose == 0 or pose == last else 0):
        pose = i if _gap(at, i, drive) < _gap(at, pose, drive) - 1e-20 else pose
    return pose


@subroutine
def _march(group: Ints, sweep: Sweep, at: Floats, first: int, way: int, guess: Two) -> int:
    """From one pose to an end. Return how many poses it can't reach; they stay as the last one was."""
    lost, last = 0, guess
    for i in range(first, at.shape[2] if way > 0 else -1, way):
        if lost or not settle(group, sweep.drawn, at, i, guess):
            lost += 1
            put(at, group[TURN], i, last[0])
            put(at, group[TURN + 1], i, last[1])
        else:
            u, v = _turns(group, at, i)
            guess = (
                (u, v) if i == first else (u * u * last[0].conjugate(), v * v * last[1].conjugate())
            )
            last = u, v
    return lost


@subroutine
def _lead_in(state: State, drive: complex) -> bool:
    """Follow every group from the drawing to a pose. Return whether they get there."""
    sweep, way, start = state.sweep, state.sweep.way, state.sweep.drawn[DRIVE]
    turn, last, lost = argument(drive * start.conjugate()), way.shape[2] - 1, 0
    for i in range(last + 1):
        slid = start + times(i / last, drive - start)
        put(
            way,
            DRIVE,
            i,
            slid if state.variables.travel_unit else start * direction(turn * i / last),
        )
    for group in sweep.groups:
        place(sweep.steps, sweep.drawn, way, sweep.way_cosines, YES)
        lost += _march(group, sweep, way, ZERO, ZERO + 1, (1 + 0j, 1 + 0j))
    return lost == 0


@subroutine
def _mark_loss(group: Ints, cosines: Floats, edge: int, way: int, lost: int) -> None:
    """The last pose in reach bears the loss, since easing its angles moves the dead point on."""
    poses = cosines.shape[1]
    for row in range(group[ROW], group[ROW] + 2 + group[IS_TRIAD]):
        values, before = cosines[row], min(max(edge - way, 0), poses - 1)
        for k in range(1, lost + 1):
            values[edge + way * k] = values[before]
        values[edge] = max(values[edge] + LOSS * lost / poses, 1 + lost / poses)


@kernel
def follow_sweep(state: State) -> None:
    sweep, at = state.sweep, state.sweep.at
    first, last = _nearest(at, sweep.drawn[DRIVE], ZERO), at.shape[2] - 1
    is_drawn = abs(get(at, DRIVE, first) - sweep.drawn[DRIVE]) < 1e-9
    arrives = is_drawn or _lead_in(state, get(at, DRIVE, first))
    for group in sweep.groups:
        guess = (1 + 0j, 1 + 0j) if is_drawn else _turns(group, sweep.way, sweep.way.shape[2] - 1)
        behind = min(_march(group, sweep, at, first, ZERO - 1, guess), first)
        ahead = _march(group, sweep, at, first, ZERO + 1, guess)
        place(sweep.steps[group[STEP] :], sweep.drawn, at, sweep.cosines, YES)
        measure_group(group, at, sweep.cosines)
        (u, v), (u_again, v_again) = _turns(group, at, ZERO), _turns(group, at, last)
        if sweep.periodic and not ahead and abs(u - u_again) + abs(v - v_again) > 1e-5:
            ahead = 1  # a turn has taken it to another assembly
        if ahead > last - first or not arrives:
            sweep.cosines[group[ROW], first] = 1 + LOSS
            continue
        if ahead:
            _mark_loss(group, sweep.cosines, last - ahead, ZERO + 1, ahead)
        if behind:
            _mark_loss(group, sweep.cosines, behind, ZERO - 1, behind)


@kernel
def follow_targets(state: State) -> None:
    """An untimed target needs the rates of the turns too."""
    sweep, at, velocity = state.sweep, state.errors.at, state.errors.force
    for group in sweep.groups:
        near = ZERO
        for i in range(at.shape[2]):
            near = _nearest(sweep.at, get(at, DRIVE, i), near)
            settle(group, sweep.drawn, at, i, _turns(group, sweep.at, near))
        place(sweep.steps[group[STEP] :], sweep.drawn, at, state.errors.cosines, YES)
        if state.timing.refinements:
            for i in range(at.shape[2]):
                put(velocity, group[TURN], i, 0j)
                put(velocity, group[TURN + 1], i, 0j)
            differentiate(sweep.steps, sweep.drawn, at, velocity, velocity, NO, NO)
            spin_group(group, at, velocity)


@subroutine
def _adjoint(sweep: Sweep, at: Floats, force: Floats, gradient: Floats, poses: int) -> None:
    """After `propagate_adjoint`, pass on what has arrived at the turns, from the last group to the first."""
    for k in range(len(sweep.groups) - 1, -1, -1):
        for node in sweep.steps[:, NODE]:
            for i in range(poses):
                put(force, node, i, 0j)
        for i in range(poses):
            load_bars(sweep.groups[k], sweep.drawn, at, force, gradient, i)
        propagate_adjoint(sweep.steps, sweep.drawn, at, force, gradient, poses)


@kernel
def margins_adjoint(state: State) -> None:
    seeds = state.margins.seeds
    _adjoint(state.sweep, seeds.at, seeds.force, seeds.gradient, seeds.count[0])


@kernel
def errors_adjoint(state: State) -> None:
    errors = state.errors
    _adjoint(state.sweep, errors.at, errors.force, errors.gradient, errors.at.shape[2])
