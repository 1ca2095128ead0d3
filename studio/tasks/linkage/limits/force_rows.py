"""A design balanced over its working range, at a steady speed, as rows of forces.

Their gradients are differences, taken here, of the drawing moved a little along each variable.
"""

import math
from dataclasses import dataclass

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit import NO, YES, ZERO, inline, kernel, subroutine
from studio.core.jit.struct import Struct
from studio.geometry.moments import moments
from studio.geometry.plane import direction, get, left, norm, put, times
from studio.kinematics.planar.assur.positions import place
from studio.kinematics.planar.assur.rates import differentiate
from studio.kinematics.planar.assur.steps import DRIVE
from studio.kinematics.planar.dynamics.inverse import DynamicModel, Dynamics, gather, resolve
from studio.tasks.linkage.evaluation.rules import Block, Sweep, highest, is_wanted, peak

EFFORT, RMS_EFFORT, PIN_FORCE = range(3)
STEP = 1e-7  # of a variable's typical size


@dataclass(frozen=True)
class Following(Struct):
    """What changes in a `DynamicModel` with the design."""

    springs: Ints  # (value, 3): its row and column among the loads' values, and its variable
    body: Ints  # the nodes of its point and its x axis, if it has a mass
    arm: Complexes  # (1,): its centre, in the frame of those two
    plates: Ints  # (plate, 2): where its points start and end in `points`
    points: Ints
    radii: Floats
    sheet: float  # kg for each unit of area


@dataclass(frozen=True)
class Loaded(Struct):
    model: DynamicModel
    state: Dynamics
    following: Following
    kind: int
    limit: float  # in the units of `Dynamics`
    speed: float
    sense: float
    span: int  # the variable, or -1
    even: int  # steps; the poses after them are where loads start and stop
    inputs: Floats  # of the whole range, which a span shortens
    slots: Ints  # of the pins' forces
    x: Floats
    drawn: Complexes
    cosines: Floats
    values: Floats  # (pose,)
    shifted: Floats  # (row,)


@subroutine
def _follow(model: DynamicModel, following: Following, x: Floats, drawn: Complexes) -> None:
    for k in range(len(following.springs)):
        row, column, variable = following.springs[k]
        model.values[row, column] = x[variable]
    first = len(model.carriers) - len(following.plates)
    if len(following.body):
        point, axis = drawn[following.body[0]], drawn[following.body[1]]
        model.centres[first - 1] = point + following.arm[0] * (axis - point)
    for k in range(len(following.plates)):
        points = following.points[following.plates[k, 0] : following.plates[k, 1]]
        area, model.centres[first + k], polar = moments(drawn, points, following.radii[k])
        model.masses[first + k, 0] = following.sheet * area
        model.masses[first + k, 1] = following.sheet * polar


@subroutine
def _balance(given: Loaded, steps: Ints) -> None:
    state, drawn = given.state, given.drawn
    at, velocity, acceleration = state.at, state.velocity, state.acceleration
    for i in range(len(state.inputs) if given.sense else 0):  # a crank
        if given.span >= 0:
            span = given.x[given.span]
            state.inputs[i] = (
                span * i / given.even if i <= given.even else min(given.inputs[i], span)
            )
            put(at, DRIVE, i, direction(given.sense * state.inputs[i]))
        put(velocity, DRIVE, i, times(given.sense, left(get(at, DRIVE, i))))
        put(acceleration, DRIVE, i, times(-1.0 if given.speed else 0.0, get(at, DRIVE, i)))
    place(steps, drawn, at, given.cosines, YES)
    differentiate(steps, drawn, at, velocity, velocity, NO, YES)
    if given.speed:
        differentiate(steps, drawn, at, velocity, acceleration, YES, YES)
        for node in range(len(drawn)):
            for i in range(len(state.inputs)):
                put(acceleration, node, i, times(given.speed**2, get(acceleration, node, i)))
    _follow(given.model, given.following, given.x, drawn)
    gather(given.model, state, drawn)
    if given.kind == PIN_FORCE:
        resolve(given.model, state)


@inline
def _margin(force: float, limit: float) -> float:
    return 1 - force / limit if force < limit else math.log(limit / force)


@subroutine
def _most(given: Loaded, sweep: Sweep, values: Floats, sign: float, sector: int) -> float:
    first, last = sector * given.even // sweep.sectors, (sector + 1) * given.even // sweep.sectors
    if len(values) == given.even + 1:
        return peak(values, sign, (first, last), sweep.periodic)[1]
    most = highest(values[first : last + 1], sign)  # a parabola would overshoot where a load jumps
    return max(most, highest(values[given.even + 1 :], sign)) if sector == 0 else most


@subroutine
def _rows(given: Loaded, sweep: Sweep, rows: Floats) -> None:
    _balance(given, sweep.steps)
    effort, values = given.state.effort, given.values
    for row in range(len(rows)):
        group, sector = row // sweep.sectors, row % sweep.sectors
        if given.kind == EFFORT:
            force = _most(given, sweep, effort, 1.0 - 2 * group, sector)
        elif given.kind == PIN_FORCE:
            for i in range(len(values) if sector == 0 else 0):
                values[i] = norm(get(given.state.reactions, given.slots[group], i))
            force = _most(given, sweep, values, 1.0, sector)
        else:
            squares = -(effort[0] ** 2 + effort[given.even] ** 2) / 2
            for i in range(given.even + 1):
                squares += effort[i] ** 2
            force = math.sqrt(squares / given.even)
        rows[row] = _margin(force, given.limit)


@subroutine
def _shifted(block: Block[Loaded], variable: int, step: float, rows: Floats) -> None:
    given, sweep = block.given, block.sweep
    for v in range(len(given.x)):
        given.x[v] = sweep.x[v] + step * (v == variable)
    for node in range(len(given.drawn)):
        given.drawn[node] = sweep.drawn[node] + times(step, block.seeds.basis[variable, node])
    _rows(given, sweep, rows)


@kernel
def measure_forces(block: Block[Loaded]) -> None:
    _shifted(block, ZERO, 0.0, block.margins)


@kernel
def forces_adjoint(block: Block[Loaded]) -> None:
    shifted, box, wanted = block.given.shifted, block.sweep.box, False
    for row in range(len(shifted)):
        wanted |= is_wanted(block, row)
    for v in range(box.shape[1] * wanted):
        if box[0, v] < box[1, v]:
            _shifted(block, v, STEP * box[2, v], shifted)
            for row in range(len(shifted)):
                block.jacobian[row, v] = (shifted[row] - block.margins[row]) / (STEP * box[2, v])
