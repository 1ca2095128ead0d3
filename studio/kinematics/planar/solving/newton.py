"""The general position solver: Newton's method on the equations of an Assur group.

With f the equations and q the unknowns, a step solves J dq = -f, for many poses at once. The same J
gives the rates, and its transpose gives the adjoint, by the implicit function theorem.
Each function works on the group number `g`, after the links before it have been placed.
"""

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit import NO, inline, kernel, subroutine
from studio.core.jit.declarations import larger
from studio.core.jit.elimination import eliminate
from studio.geometry.plane import add, dot, get, left, put, times
from studio.kinematics.planar.assur.adjoints import propagate_adjoint, propagate_locus
from studio.kinematics.planar.assur.positions import place
from studio.kinematics.planar.assur.rates import differentiate
from studio.kinematics.planar.assur.steps import (
    CIRCLE,
    NODE,
    Locus,
    arms,
    as_drawn,
    form,
    lever,
    locus,
    normal,
)
from studio.kinematics.planar.solving.group_solver import (
    END_STEP,
    END_UNKNOWN,
    FIRST_STEP,
    FIRST_UNKNOWN,
    GroupSolver,
)

ROUNDS = 9
WIDEST = 0.5  # Newton's first step, in radians or drawing sizes
CLOSED, FAILED = -1.0, -2.0


@inline
def unknowns_of(solver: GroupSolver, g: int) -> tuple[int, int]:
    """The number of the first, and how many there are."""
    first = solver.groups[g, FIRST_UNKNOWN]
    return first, solver.groups[g, END_UNKNOWN] - first


@inline
def equation(solver: GroupSolver, number: int) -> tuple[int, Locus]:
    return solver.equations[number, 0], locus(solver.equations, number, 1)


@inline
def lever_of(solver: GroupSolver, unknown: int, node: int) -> tuple[int, int]:
    return solver.levers[unknown, node, 0], solver.levers[unknown, node, 1]


@inline
def vector(at: Floats, ends: tuple[int, int], pose: int) -> complex:
    return get(at, ends[1], pose) - get(at, ends[0], pose)


@inline
def slope(
    solver: GroupSolver,
    number: int,
    unknown: int,
    way: complex,
    at: Floats,
    out: Floats,
    poses: int,
) -> None:
    """How fast an equation changes as each node moves by its lever times `way`. For J, that is i."""
    node, on = equation(solver, number)
    own, anchors = lever_of(solver, unknown, node), lever_of(solver, unknown, on[1])
    if on[0] == CIRCLE:  # the usual equation, spared the terms that are zero for it
        for i in range(poses):
            moved = vector(at, own, i) - vector(at, anchors, i)
            out[i] = dot(vector(at, (on[1], node), i), way * moved)
        return
    tails, heads = lever_of(solver, unknown, on[2]), lever_of(solver, unknown, on[3])
    for i in range(poses):
        d, w = arms(at, node, on, i)
        out[i] = dot(normal(on[0], d, w), way * (vector(at, own, i) - vector(at, anchors, i)))
        out[i] += dot(lever(on[0], d, w), way * (vector(at, heads, i) - vector(at, tails, i)))


@subroutine
def linearise(solver: GroupSolver, g: int, at: Floats, poses: int) -> None:
    """Fill `inverse` and `determinants`. The inverse fades to 0 where the group locks."""
    first, count = unknowns_of(solver, g)
    j, inverse, table = solver.jacobian, solver.inverse, solver.table
    for e in range(count):
        for k in range(count):
            slope(solver, first + e, first + k, 1j, at, j[e, k], poses)
    if count == 2:  # the usual size
        for i in range(poses):
            a, b, c, d = j[0, 0, i], j[0, 1, i], j[1, 0, i], j[1, 1, i]
            solver.determinants[i] = determinant = a * d - b * c
            scale = determinant / (determinant * determinant + 1e-200)
            inverse[0, 0, i], inverse[0, 1, i] = scale * d, -scale * b
            inverse[1, 0, i], inverse[1, 1, i] = -scale * c, scale * a
        return
    for i in range(poses):
        for e in range(count):
            for k in range(count):
                table[e, k] = j[e, k, i]
                table[e, count + k] = 1.0 if e == k else 0.0
        solver.determinants[i] = eliminate(table, count, 2 * count)
        for k in range(count):
            for e in range(count):
                inverse[k, e, i] = table[k, count + e]


@inline
def solve(solver: GroupSolver, count: int, poses: int) -> None:
    """After `linearise`: fill `changes`, so that they cancel `misses`."""
    for k in range(count):
        changes = solver.changes[k]
        for i in range(poses):
            changes[i] = -solver.inverse[k, 0, i] * solver.misses[0, i]
        for e in range(1, count):
            for i in range(poses):
                changes[i] -= solver.inverse[k, e, i] * solver.misses[e, i]


@inline
def _turned(turn: complex, angle: float) -> complex:
    """By about that angle. It is brought back to the unit circle too."""
    half = 0.5 * angle
    scale = (1.5 - 0.5 * dot(turn, turn)) / (1 + half * half)
    return times(scale, turn * complex(1 - half * half, angle))


@subroutine
def _step(solver: GroupSolver, g: int, side: float, at: Floats) -> None:
    """Take Newton's step in each pose that allows it."""
    first, count = unknowns_of(solver, g)
    sizes, allowed, poses = solver.sizes, solver.allowed, at.shape[2]
    for i in range(poses):
        sizes[i] = abs(solver.changes[0, i])
    for k in range(1, count):
        for i in range(poses):
            sizes[i] = larger(sizes[i], abs(solver.changes[k, i]))
    for i in range(poses):
        is_sound = (sizes[i] <= allowed[i]) & (solver.determinants[i] * side >= 0)
        following = CLOSED if sizes[i] < solver.tolerance else sizes[i] / 2
        allowed[i] = following if is_sound else (allowed[i] if allowed[i] < 0 else FAILED)
        sizes[i] = 1.0 if is_sound else 0.0
    for k in range(count):
        dial, changes = solver.dials[first + k], solver.changes[k]
        if solver.is_turn[first + k]:
            for i in range(poses):
                put(at, dial, i, _turned(get(at, dial, i), changes[i] if sizes[i] else 0.0))
        else:
            for i in range(poses):
                at[dial, 0, i] += changes[i] if sizes[i] else 0.0


@inline
def _is_done(solver: GroupSolver, poses: int, in_order: bool) -> bool:
    for i in range(poses):
        if solver.allowed[i] > 0:
            return False
        if in_order and solver.allowed[i] == FAILED:
            break
    return True


@kernel
def close(
    solver: GroupSolver,
    g: int,
    side: float,
    steps: Ints,
    drawn: Complexes,
    at: Floats,
    in_order: bool,
) -> None:
    """Improve the guesses in a group's dials. `allowed` ends as CLOSED in each pose that closes.

    Each step must halve the last, and the determinant must have the sign `side` unless that is 0.
    So a pose stays in the circuit of its guess. The caller then places the links.
    If the poses are taken `in_order`, those after the first that fails are of no interest.
    """
    first, count = unknowns_of(solver, g)
    own, poses = steps[solver.groups[g, FIRST_STEP] : solver.groups[g, END_STEP]], at.shape[2]
    for i in range(poses):
        solver.allowed[i] = WIDEST
    for _ in range(ROUNDS):
        place(own, drawn, at, solver.misses, NO)  # these steps write no cosines
        for e in range(count):
            node, on = equation(solver, first + e)
            d, w = as_drawn(drawn, node, on)
            level, misses = form(on[0], d, w), solver.misses[e]
            for i in range(poses):
                d, w = arms(at, node, on, i)
                misses[i] = form(on[0], d, w) - level
        linearise(solver, g, at, poses)
        solve(solver, count, poses)
        _step(solver, g, side, at)
        if _is_done(solver, poses, in_order):
            return


@kernel
def differentiate_groups(
    solver: GroupSolver,
    steps: Ints,
    drawn: Complexes,
    at: Floats,
    velocity: Floats,
    rate: Floats,
    second: bool,
) -> None:
    """After `differentiate`: find the rates of each group's dials, and of all that follows them."""
    poses = at.shape[2]
    for g in range(len(solver.groups)):
        first, count = unknowns_of(solver, g)
        start = solver.groups[g, FIRST_STEP]
        for k in range(first, first + count):
            dial, is_centripetal = solver.dials[k], second and solver.is_turn[k]
            for i in range(poses):
                speed = get(velocity, dial, i)
                inward = times(-dot(speed, speed), get(at, dial, i))
                put(rate, dial, i, inward if is_centripetal else 0j)
        own = steps[start : solver.groups[g, END_STEP]]
        differentiate(own, drawn, at, velocity, rate, second, NO)
        for e in range(count):
            node, on = equation(solver, first + e)
            for i in range(poses):
                d, w = arms(at, node, on, i)
                d_rate, w_rate = arms(rate, node, on, i)
                miss = dot(normal(on[0], d, w), d_rate) + dot(lever(on[0], d, w), w_rate)
                d, w = arms(velocity, node, on, i)
                solver.misses[e, i] = miss + 2 * form(on[0], d, w) if second else miss
        linearise(solver, g, at, poses)
        solve(solver, count, poses)
        for k in range(count):
            for i in range(poses):
                way = _way(solver, first + k, at, i)
                add(rate, solver.dials[first + k], i, times(solver.changes[k, i], way))
        differentiate(steps[start:], drawn, at, velocity, rate, second, NO)


@inline
def _way(solver: GroupSolver, unknown: int, at: Floats, pose: int) -> complex:
    """How a dial moves as its unknown grows."""
    return left(get(at, solver.dials[unknown], pose)) if solver.is_turn[unknown] else 1 + 0j


@subroutine
def propagate_through_groups(
    solver: GroupSolver,
    steps: Ints,
    drawn: Complexes,
    at: Floats,
    force: Floats,
    gradient: Floats,
    poses: int,
) -> None:
    """After `propagate_adjoint`: the equations take up what has arrived at the dials, and pass it on."""
    for g in range(len(solver.groups) - 1, -1, -1):
        first, count = unknowns_of(solver, g)
        for node in steps[:, NODE]:
            for i in range(poses):
                put(force, node, i, 0j)
        linearise(solver, g, at, poses)
        for e in range(count):
            multipliers = solver.misses[e]
            for i in range(poses):
                multipliers[i] = 0.0
            for k in range(count):
                dial = solver.dials[first + k]
                for i in range(poses):
                    load = dot(get(force, dial, i), _way(solver, first + k, at, i))
                    multipliers[i] += solver.inverse[k, e, i] * load
            node, on = equation(solver, first + e)
            propagate_locus(node, on, multipliers, drawn, at, force, gradient, poses)
            for i in range(poses):
                d, w = arms(at, node, on, i)
                add(force, node, i, times(-multipliers[i], normal(on[0], d, w)))
        propagate_adjoint(steps[: solver.groups[g, END_STEP]], drawn, at, force, gradient, poses)
