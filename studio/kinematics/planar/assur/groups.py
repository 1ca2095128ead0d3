"""Four pinned links that split into no dyads, as in a Stephenson-II: two that turn, and two bars.

The first link turns on a pin that is placed. The second turns on another such pin or, in a triad, on
the first. Two nodes hold their turns, as DRIVE holds a crank's, and the plan's steps carry the rest.
Newton's method finds the turns at which both bars keep their lengths.

A bar's transmission angle μ: hold the input, and let the bar grow at a rate of 1. The speeds of its two
pins then add up to 1 / sin μ. So μ is 0 where the group locks, and is the usual angle for a dyad's link.
"""

import math

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit import inline, kernel, subroutine
from studio.geometry.plane import TINY, add, cross, dot, get, left, norm, put, times

# Columns of a group. Each of the first four has one for either link, or for either bar.
TURN, PIVOT, TAIL, HEAD, IS_TRIAD, ROW, STEP = 0, 2, 4, 6, 8, 9, 10
ROUNDS = 9
WIDEST = 0.5  # radians, of Newton's first step
Two = tuple[complex, complex]
Slopes = tuple[float, float, float, float]  # of each bar's form, by each link's turn


@inline
def arms(group: Ints, at: Floats, pose: int, bar: int) -> tuple[complex, complex, complex]:
    """A bar as a vector, and the parts of that which turn with the first link and with the second."""
    tail, head = get(at, group[TAIL + bar], pose), get(at, group[HEAD + bar], pose)
    first, second = get(at, group[PIVOT], pose), get(at, group[PIVOT + 1], pose)
    return head - tail, second - first if group[IS_TRIAD] else first - tail, head - second


@subroutine
def slopes(group: Ints, at: Floats, pose: int) -> Slopes:
    (d1, p1, q1), (d2, p2, q2) = arms(group, at, pose, 0), arms(group, at, pose, 1)
    return cross(p1, d1), cross(q1, d1), cross(p2, d2), cross(q2, d2)


@inline
def _solved(j: Slopes, first: float, second: float) -> tuple[float, float]:
    """It fades to 0 where the group locks, instead of overflowing."""
    determinant = j[0] * j[3] - j[1] * j[2]
    floor = 1e-24 * (j[0] ** 2 + j[1] ** 2) * (j[2] ** 2 + j[3] ** 2) + 1e-290
    scale = determinant / (determinant**2 + floor)
    return scale * (j[3] * first - j[1] * second), scale * (j[0] * second - j[2] * first)


@inline
def _drawn_arms(group: Ints, drawn: Complexes, bar: int) -> tuple[complex, complex, complex]:
    tail, head = drawn[group[TAIL + bar]], drawn[group[HEAD + bar]]
    first, second = drawn[group[PIVOT]], drawn[group[PIVOT + 1]]
    return head - tail, second - first if group[IS_TRIAD] else first - tail, head - second


@inline
def _span(group: Ints, at: Floats, pose: int, bar: int) -> complex:
    """The part of a bar's vector that neither turn changes."""
    if group[IS_TRIAD]:
        return get(at, group[PIVOT], pose) - get(at, group[TAIL + bar], pose)
    return get(at, group[PIVOT + 1], pose) - get(at, group[PIVOT], pose)


@inline
def _turned(turn: complex, angle: float) -> complex:
    half = 0.5 * angle
    return times(1 / (1 + half * half), turn * complex(1 - half * half, angle))


@subroutine
def settle(group: Ints, drawn: Complexes, at: Floats, pose: int, guess: Two) -> bool:
    """Set a pose's turns to those near a guess, or else to the guess. Return whether there are any.

    Each step must halve the last, and the determinant keep its sign, so that it stays in one circuit.
    """
    (bar1, p1, q1), (bar2, p2, q2) = _drawn_arms(group, drawn, 0), _drawn_arms(group, drawn, 1)
    side = cross(p1, bar1) * cross(q2, bar2) - cross(q1, bar1) * cross(p2, bar2)
    span1, span2 = _span(group, at, pose, 0), _span(group, at, pose, 1)
    (u, v), widest, is_closed = guess, WIDEST, False
    for _ in range(ROUNDS):
        a1, b1, a2, b2 = p1 * u, q1 * v, p2 * u, q2 * v
        d1, d2 = span1 + a1 + b1, span2 + a2 + b2
        j = cross(a1, d1), cross(b1, d1), cross(a2, d2), cross(b2, d2)
        du, dv = _solved(
            j, (dot(bar1, bar1) - dot(d1, d1)) / 2, (dot(bar2, bar2) - dot(d2, d2)) / 2
        )
        step = max(abs(du), abs(dv))
        if not (step <= widest and (j[0] * j[3] - j[1] * j[2]) * side > 0):
            break
        u, v, widest, is_closed = _turned(u, du), _turned(v, dv), step / 2, step < 1e-7
        if is_closed:
            break
    u, v = (u, v) if is_closed else guess
    put(at, group[TURN], pose, times(1.5 - dot(u, u) / 2, u))
    put(at, group[TURN + 1], pose, times(1.5 - dot(v, v) / 2, v))
    return is_closed


@subroutine
def cosine(group: Ints, at: Floats, pose: int, bar: int) -> float:
    """Of a bar's transmission angle. A triad's first link is its third bar."""
    j = slopes(group, at, pose)
    determinant = j[0] * j[3] - j[1] * j[2]
    d, p, q = arms(group, at, pose, bar % 2)
    if bar == 2:
        spin = j[1] * dot(arms(group, at, pose, 1)[0], p) - j[3] * dot(d, p)
        return abs(spin) / math.sqrt(spin**2 + determinant**2 + TINY)
    first, second = (j[3], -j[2]) if bar == 0 else (j[1], -j[0])  # so that the other bar holds
    p, q = times(first, p), times(second, q)
    speeds = norm(p + q) if group[IS_TRIAD] else norm(p) + norm(q)
    return math.sqrt(max(1 - (determinant / (norm(d) * speeds + TINY)) ** 2, 1e-12))


@kernel
def measure_group(group: Ints, at: Floats, cosines: Floats) -> None:
    for bar in range(2 + group[IS_TRIAD]):
        for i in range(at.shape[2]):
            cosines[group[ROW] + bar, i] = cosine(group, at, i, bar)


@subroutine
def spin_group(group: Ints, at: Floats, velocity: Floats) -> None:
    """Set the rates of the turns, given the velocities that the nodes have without them."""
    for i in range(at.shape[2]):
        first = dot(arms(group, at, i, 0)[0], arms(group, velocity, i, 0)[0])
        second = dot(arms(group, at, i, 1)[0], arms(group, velocity, i, 1)[0])
        spins = _solved(slopes(group, at, i), -first, -second)
        for k in range(2):
            put(velocity, group[TURN + k], i, times(spins[k], left(get(at, group[TURN + k], i))))


@subroutine
def load_bars(
    group: Ints, drawn: Complexes, at: Floats, force: Floats, gradient: Floats, pose: int
) -> None:
    """After `propagate_adjoint`, the bars take the torques on the turns. Load them for another pass."""
    j = slopes(group, at, pose)
    tensions = _solved(
        (j[0], j[2], j[1], j[3]),
        cross(get(at, group[TURN], pose), get(force, group[TURN], pose)),
        cross(get(at, group[TURN + 1], pose), get(force, group[TURN + 1], pose)),
    )
    for bar in range(2):
        pull = times(tensions[bar], arms(group, at, pose, bar)[0])
        add(force, group[TAIL + bar], pose, pull)
        add(force, group[HEAD + bar], pose, -pull)
        pull = times(tensions[bar], _drawn_arms(group, drawn, bar)[0])
        add(gradient, group[TAIL + bar], pose, -pull)
        add(gradient, group[HEAD + bar], pose, pull)


@subroutine
def load_angle(group: Ints, at: Floats, force: Floats, pose: int, bar: int) -> None:
    """Prepare one pose so that `propagate_adjoint` differentiates a bar's cosine."""
    step = 1e-6 * norm(arms(group, at, pose, 0)[0]) + TINY
    for column in range(PIVOT, IS_TRIAD):
        node = group[column]
        for axis in range(2):
            was = at[node, axis, pose]
            at[node, axis, pose] = was + step
            rise = cosine(group, at, pose, bar)
            at[node, axis, pose] = was - step
            force[node, axis, pose] = (rise - cosine(group, at, pose, bar)) / (2 * step)
            at[node, axis, pose] = was
