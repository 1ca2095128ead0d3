"""Inverse dynamics, one loop over poses for each mass, load and dyad.

Weights, inertia and loads are summed on each link. Virtual work then gives the input's effort, which
joins them as one more load. Last, the plan is walked backwards: a dyad finds the force in its middle
joint from a 2 x 2 solve, and each of its links hands all that it bears to the link that it hangs on.

Forces are in N, and moments in N times the drawing's unit, about the origin.
"""

from dataclasses import dataclass

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit import inline, kernel, subroutine
from studio.core.jit.struct import Struct
from studio.geometry.plane import TINY, cross, dot, get, left, norm, reciprocal, times

# Kinds of load. Its `values` are a force's x and y; a torque; a force along a slider; or a
# spring's force, rate and free length. The last two values are the inputs that it acts between.
FORCE, TORQUE, ALONG, APART = range(4)
# Columns of a load, and of a tie: how a link hangs on a host. A pin's tail and head are the same.
LINK, HOST, NODE, TAIL, HEAD, KIND = range(6)
SLOT, HOST_SLOT = 5, 6
LOW, HIGH = 3, 4


@dataclass(frozen=True)
class DynamicModel(Struct):
    frames: Ints  # (link, 3)
    ties: Ints  # (tie, 7)
    steps: Ints  # (step, 3): a dyad's two outer ties and its middle one; or one tie, and -1 twice
    carriers: Ints  # (mass,): its link
    masses: Floats  # (mass, 2): kg, and kg times the unit squared
    centres: Complexes  # (mass,), as drawn
    loads: Ints  # (load, 6); the last is the input's effort
    values: Floats  # (load, 5)
    gravity: Floats  # (2,)
    metre: float


@dataclass(frozen=True)
class Dynamics(Struct):
    """A linkage at some poses. The first four are given."""

    inputs: Floats
    at: Floats  # a field, as are the next two
    velocity: Floats  # at an input speed of 1
    acceleration: Floats
    wrenches: Floats  # (link, 3, pose): x, y and moment. The ground's ends as all that it bears.
    reactions: Floats  # (slot, 3, pose): of a joint on one of its links
    effort: Floats
    passing: Floats  # (3, pose): a wrench on its way through a joint


@inline
def _bear(table: Floats, row: int, pose: int, force: complex, moment: float) -> None:
    table[row, 0, pose] += force.real
    table[row, 1, pose] += force.imag
    table[row, 2, pose] += moment


@subroutine
def _weigh(model: DynamicModel, state: Dynamics, drawn: Complexes, k: int) -> None:
    link, at, rates = model.carriers[k], state.at, state.acceleration
    anchor, tail, head = model.frames[link, 0], model.frames[link, 1], model.frames[link, 2]
    ratio = (model.centres[k] - drawn[anchor]) * reciprocal(drawn[head] - drawn[tail])
    mass, gravity = model.masses[k, 0], complex(model.gravity[0], model.gravity[1])
    inertia = model.masses[k, 1] * model.metre / (norm(drawn[head] - drawn[tail]) ** 2 + TINY)
    for i in range(len(state.effort)):
        w, gain = get(at, head, i) - get(at, tail, i), get(rates, head, i) - get(rates, tail, i)
        force = times(mass, gravity - times(model.metre, get(rates, anchor, i) + ratio * gain))
        moment = cross(get(at, anchor, i) + ratio * w, force) - inertia * cross(w, gain)
        _bear(state.wrenches, link, i, force, moment)


@subroutine
def _exert(model: DynamicModel, state: Dynamics, k: int) -> None:
    link, host, node, tail, head, kind = model.loads[k]
    first, second, third, low, high = model.values[k]
    at, is_effort = state.at, k == len(model.loads) - 1
    for i in range(len(state.effort)):
        share = state.effort[i] if is_effort else 1.0 * (low <= state.inputs[i] <= high)
        force, moment = times(share * (kind == FORCE), complex(first, second)), 0.0
        if kind == TORQUE:
            moment = share * first
        elif kind != FORCE:
            w = get(at, head, i) - get(at, tail, i)
            force = times(share * (first - second * (norm(w) - third)) / norm(w), w)
        moment += cross(get(at, node, i), force)
        _bear(state.wrenches, link, i, force, moment)
        if host >= 0:
            _bear(state.wrenches, host, i, -force, -moment)


@kernel
def gather(model: DynamicModel, state: Dynamics, drawn: Complexes) -> None:
    """Fill `effort`, and put every load on its link."""
    at, velocity, wrenches, effort = state.at, state.velocity, state.wrenches, state.effort
    for table in wrenches, state.reactions:
        for row in range(len(table)):
            for axis in range(3):
                for i in range(len(effort)):
                    table[row, axis, i] = 0.0
    for k in range(len(model.carriers)):
        _weigh(model, state, drawn, k)
    for k in range(len(model.loads) - 1):
        _exert(model, state, k)
    for i in range(len(effort)):
        effort[i] = 0.0
    for link in range(1, len(wrenches)):
        anchor, tail, head = model.frames[link, 0], model.frames[link, 1], model.frames[link, 2]
        inverse = 1 / (norm(drawn[head] - drawn[tail]) ** 2 + TINY)
        for i in range(len(effort)):
            force, w = get(wrenches, link, i), get(at, head, i) - get(at, tail, i)
            spin = cross(w, get(velocity, head, i) - get(velocity, tail, i)) * inverse
            turning = wrenches[link, 2, i] - cross(get(at, anchor, i), force)
            effort[i] -= dot(force, get(velocity, anchor, i)) + turning * spin
    _exert(model, state, len(model.loads) - 1)


@inline
def _free(ties: Ints, tie: int, at: Floats, i: int) -> tuple[complex, float]:
    """The motion that a joint allows: the origin's velocity, and the rate of turning."""
    if ties[tie, TAIL] == ties[tie, HEAD]:
        return -left(get(at, ties[tie, NODE], i)), 1.0
    return get(at, ties[tie, HEAD], i) - get(at, ties[tie, TAIL], i), 0.0


@subroutine
def _pass(ties: Ints, tie: int, state: Dynamics) -> None:
    """Put the wrench in `passing` on a tie's link, and its opposite on the host. Short loops vectorise."""
    for table, gains, loses in (
        (state.wrenches, ties[tie, LINK], ties[tie, HOST]),
        (state.reactions, ties[tie, SLOT], ties[tie, HOST_SLOT]),
    ):
        for axis in range(3):
            values, gaining, losing = state.passing[axis], table[gains, axis], table[loses, axis]
            for i in range(len(values)):
                gaining[i] += values[i]
                losing[i] -= values[i]


@inline
def _inverse(determinant: float) -> float:
    """It fades to 0 at a dead point, instead of overflowing."""
    return determinant / (determinant * determinant + 1e-100)


@subroutine
def _join(ties: Ints, one: int, two: int, middle: int, state: Dynamics) -> None:
    """Neither link may be pushed along the motion that its outer joint allows."""
    at, wrenches, passing = state.at, state.wrenches, state.passing
    link, other, is_pin = ties[one, LINK], ties[two, LINK], ties[middle, TAIL] == ties[middle, HEAD]
    for i in range(len(state.effort)):
        (slide, turn), (other_slide, other_turn) = _free(ties, one, at, i), _free(ties, two, at, i)
        place = get(at, ties[middle, NODE], i)
        a, b = slide + times(turn, left(place)), other_slide + times(other_turn, left(place))
        across = left(_free(ties, middle, at, i)[0])
        if not is_pin:  # the unknowns are a force across the guide, and a couple
            a, b = complex(dot(a, across), turn), complex(dot(b, across), other_turn)
        first = -dot(slide, get(wrenches, link, i)) - turn * wrenches[link, 2, i]
        second = dot(other_slide, get(wrenches, other, i)) + other_turn * wrenches[other, 2, i]
        found = times(_inverse(cross(a, b)), left(times(second, a) - times(first, b)))
        force = found if is_pin else times(found.real, across)
        passing[0, i], passing[1, i] = force.real, force.imag
        passing[2, i] = cross(place, force) + (0.0 if is_pin else found.imag)
    _pass(ties, middle, state)


@kernel
def resolve(model: DynamicModel, state: Dynamics) -> None:
    """After `gather`: fill `reactions`."""
    ties, wrenches = model.ties, state.wrenches
    for step in range(len(model.steps) - 1, -1, -1):
        one, two, middle = model.steps[step]
        if middle >= 0:
            _join(ties, one, two, middle, state)
        for tie in one, two:
            if tie >= 0:
                for axis in range(3):
                    borne, passing = wrenches[ties[tie, LINK], axis], state.passing[axis]
                    for i in range(len(passing)):
                        passing[i] = -borne[i]
                _pass(ties, tie, state)
