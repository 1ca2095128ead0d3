"""Keeps an Assur group in the circuit that it is drawn in, by guessing each pose from known ones."""

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit import NO, YES, ZERO, inline, kernel, subroutine
from studio.geometry.plane import dot, get, put
from studio.kinematics.planar.assur.positions import place
from studio.kinematics.planar.solving.group_solver import BLOCK, FIRST_STEP, GroupSolver
from studio.kinematics.planar.solving.newton import CLOSED, WIDEST, close, linearise, unknowns_of

LAST, STEP, BEND = range(3)  # rows of `history`


@kernel
def drawn_side(solver: GroupSolver, g: int, drawn: Complexes) -> float:
    """The sign of a group's determinant in the drawing. It changes only at a singular pose."""
    for node in range(len(drawn)):
        put(solver.block, node, ZERO, drawn[node])
    linearise(solver, g, solver.block, ZERO + 1)
    return 1.0 if solver.determinants[0] >= 0 else -1.0


@inline
def _after(is_turn: bool, value: complex, change: complex) -> complex:
    """Turns are multiplied, and slides are added. A slide's change counts from 1, as a turn's does."""
    return value * change if is_turn else value + (change - 1)


@inline
def _change(is_turn: bool, old: complex, new: complex) -> complex:
    return new * old.conjugate() if is_turn else new - (old - 1)


@inline
def _follows_on(solver: GroupSolver, g: int, pose: int) -> bool:
    """A far guess may close in another circuit, so a pose must lie near where the last two point."""
    first, count = unknowns_of(solver, g)
    history, is_near = solver.history, solver.allowed[pose] == CLOSED
    for k in range(first, first + count):
        expected = _after(solver.is_turn[k], history[LAST, k], history[STEP, k])
        miss = get(solver.block, solver.dials[k], pose) - expected
        is_near &= pose == 0 or dot(miss, miss) < (WIDEST / 2) ** 2
    return bool(is_near)


@inline
def _remember(solver: GroupSolver, unknown: int, value: complex, earlier: int) -> None:
    """`earlier` poses of the march have come before it."""
    history, is_turn = solver.history, solver.is_turn[unknown]
    step = _change(is_turn, history[LAST, unknown], value) if earlier > 0 else 1 + 0j
    history[BEND, unknown] = (
        _change(is_turn, history[STEP, unknown], step) if earlier > 1 else 1 + 0j
    )
    history[STEP, unknown], history[LAST, unknown] = step, value


@kernel
def march(
    solver: GroupSolver,
    g: int,
    side: float,
    steps: Ints,
    drawn: Complexes,
    at: Floats,
    start: int,
    way: int,
) -> int:
    """Set a group's dials in evenly spaced poses, from the guess in `start` to one end of `at`.

    Return how many poses it can't reach. Their dials stay as they last were.
    """
    first, count = unknowns_of(solver, g)
    block, history, last = solver.block, solver.history, at.shape[2] - 1
    pose, end = start, last + 1 if way > 0 else -1
    for k in range(first, first + count):
        _remember(solver, k, get(at, solver.dials[k], start), ZERO)
    while pose != end:
        for node in solver.sources:
            for i in range(BLOCK):
                put(block, node, i, get(at, node, min(max(pose + way * i, 0), last)))
        for k in range(first, first + count):
            guess, step = history[LAST, k], history[STEP, k]
            for i in range(BLOCK):
                if i < way * (end - pose):  # past the end, a block repeats the last pose
                    step = _after(solver.is_turn[k], step, history[BEND, k])
                    guess = _after(solver.is_turn[k], guess, step)
                put(block, solver.dials[k], i, guess)
        close(solver, g, side, steps, drawn, block, YES)
        taken = ZERO
        while taken < BLOCK and pose != end and _follows_on(solver, g, taken):
            for k in range(first, first + count):
                value = get(block, solver.dials[k], taken)
                _remember(solver, k, value, way * (pose - start))
                put(at, solver.dials[k], pose, value)
            taken, pose = taken + 1, pose + way
        if not taken:
            break
    for i in range(pose, end, way):
        for k in range(first, first + count):
            put(at, solver.dials[k], i, history[LAST, k])
    return way * (end - pose)


@inline
def _gap(solver: GroupSolver, known: Floats, pose: int, at: Floats, other: int) -> float:
    """The squared distance between the inputs of two poses."""
    total = 0.0
    for drive in solver.drives:
        gap = get(known, drive, pose) - get(at, drive, other)
        total += dot(gap, gap)
    return total


@subroutine
def nearest(solver: GroupSolver, known: Floats, pose: int, at: Floats, other: int) -> int:
    """The pose of `known` whose inputs are nearest to those of one in `at`, downhill from `pose`."""
    last, least = known.shape[2] - 1, _gap(solver, known, pose, at, other)
    for way in -1, 1:
        for i in range(pose + way, last + 1 if way > 0 else -1, way):
            gap = _gap(solver, known, i, at, other)
            if gap >= least:
                break
            pose, least = i, gap
    if pose == 0 or pose == last:  # on an arc, downhill may lead to the wrong end
        for i in range(last + 1):
            gap = _gap(solver, known, i, at, other)
            if gap < least - 1e-20:
                pose, least = i, gap
    return pose


@subroutine
def close_near(
    solver: GroupSolver, steps: Ints, drawn: Complexes, known: Floats, at: Floats, cosines: Floats
) -> None:
    """After `place`: solve every group in each pose of `at`, from the nearest pose of `known`."""
    near = ZERO
    for i in range(at.shape[2]):
        near = nearest(solver, known, near, at, i)
        for dial in solver.dials:
            put(at, dial, i, get(known, dial, near))
    for g in range(len(solver.groups)):
        close(solver, g, drawn_side(solver, g, drawn), steps, drawn, at, NO)
        place(steps[solver.groups[g, FIRST_STEP] :], drawn, at, cosines, NO)
