"""Keeps an Assur group in the circuit that it is drawn in, by guessing each pose from known ones."""

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit import NO, ZERO, inline, kernel, subroutine
from studio.geometry.plane import dot, get, put
from studio.kinematics.planar.assur.positions import place
from studio.kinematics.planar.solving.group_solver import BLOCK, FIRST_STEP, GroupSolver
from studio.kinematics.planar.solving.newton import CLOSED, WIDEST, close, linearise, unknowns_of

LAST, BEFORE = range(2)  # rows of `history`


@kernel
def drawn_side(solver: GroupSolver, g: int, drawn: Complexes) -> float:
    """The sign of a group's determinant in the drawing. It changes only at a singular pose."""
    for node in range(len(drawn)):
        put(solver.block, node, ZERO, drawn[node])
    linearise(solver, g, solver.block, ZERO + 1)
    return 1.0 if solver.determinants[0] >= 0 else -1.0


@inline
def _ahead(solver: GroupSolver, unknown: int, last: complex, before: complex) -> complex:
    """A dial's next value, if it goes on as it went."""
    if solver.is_turn[unknown]:
        return last * last * before.conjugate()
    return last + (last - before)


@subroutine
def _follows_on(solver: GroupSolver, g: int, pose: int) -> bool:
    """A far guess may close in another circuit, so a pose must lie near where the last two point."""
    first, count = unknowns_of(solver, g)
    history, is_near = solver.history, solver.allowed[pose] == CLOSED
    for k in range(first, first + count):
        expected = _ahead(solver, k, history[LAST, k], history[BEFORE, k])
        miss = get(solver.block, solver.dials[k], pose) - expected
        is_near &= pose == 0 or dot(miss, miss) < (WIDEST / 2) ** 2
    return bool(is_near)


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
        history[LAST, k] = history[BEFORE, k] = get(at, solver.dials[k], start)
    while pose != end:
        for node in solver.sources:
            for i in range(BLOCK):
                put(block, node, i, get(at, node, min(max(pose + way * i, 0), last)))
        for k in range(first, first + count):
            guess, before = history[LAST, k], history[BEFORE, k]
            for i in range(BLOCK):
                guess, before = _ahead(solver, k, guess, before), guess
                put(block, solver.dials[k], i, guess)
        close(solver, g, side, steps, drawn, block)
        taken = ZERO
        while taken < BLOCK and pose != end and _follows_on(solver, g, taken):
            for k in range(first, first + count):
                value = get(block, solver.dials[k], taken)
                history[BEFORE, k] = value if pose == start else history[LAST, k]
                history[LAST, k] = value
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
        close(solver, g, drawn_side(solver, g, drawn), steps, drawn, at)
        place(steps[solver.groups[g, FIRST_STEP] :], drawn, at, cosines, NO)
