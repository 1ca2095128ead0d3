"""The forces in a design at a steady speed, as rows of margins."""

import math
from dataclasses import dataclass

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit import kernel, subroutine
from studio.core.jit.struct import Struct
from studio.geometry.moments import moments
from studio.geometry.plane import get, norm, put, times
from studio.kinematics.planar.dynamics.inverse import DynamicModel, Dynamics, gather, resolve
from studio.tasks.linkage.evaluation.rates import RateSweep, largest, ratio_margin


@dataclass(frozen=True, kw_only=True)
class DesignedLoads(Struct):
    """What changes in a model with the design. The plates' masses come last in it, after a body's."""

    springs: Ints  # (value, 3): its row and column among the loads' values, and its variable
    body: Ints  # the nodes of its point and its x axis, if it has a mass
    arm: Complexes  # (1,): its centre, in the frame of those two
    plates: Ints  # (plate, 2): where its points start and end in `points`
    points: Ints
    radii: Floats
    sheet: float  # kg for each unit of area


@dataclass(frozen=True, kw_only=True)
class Loaded(Struct):
    moving: RateSweep
    model: DynamicModel
    dynamics: Dynamics
    designed: DesignedLoads
    limit: float  # in the units of `Dynamics`
    speed: float
    slots: Ints  # of the pins' forces
    values: Floats  # (pose,)


@subroutine
def _update(model: DynamicModel, designed: DesignedLoads, x: Floats, drawn: Complexes) -> None:
    for k in range(len(designed.springs)):
        row, column, variable = designed.springs[k]
        model.values[row, column] = x[variable]
    first = len(model.carriers) - len(designed.plates)
    if len(designed.body):
        point, axis = drawn[designed.body[0]], drawn[designed.body[1]]
        model.centres[first - 1] = point + designed.arm[0] * (axis - point)
    for k in range(len(designed.plates)):
        points = designed.points[designed.plates[k, 0] : designed.plates[k, 1]]
        area, model.centres[first + k], polar = moments(drawn, points, designed.radii[k])
        model.masses[first + k, 0] = designed.sheet * area
        model.masses[first + k, 1] = designed.sheet * polar


@kernel
def find_effort(given: Loaded) -> None:
    moving, acceleration = given.moving, given.moving.acceleration
    for node in range(len(acceleration) if given.speed else 0):
        for i in range(len(moving.inputs)):
            put(acceleration, node, i, times(given.speed**2, get(acceleration, node, i)))
    _update(given.model, given.designed, moving.x, moving.drawn)
    gather(given.model, given.dynamics, moving.drawn)


@kernel
def effort_rows(given: Loaded) -> None:
    """For each sign, a row for each sector."""
    find_effort(given)
    moving, sectors = given.moving, given.moving.sweep.sectors
    for row in range(len(moving.rows)):
        most = largest(moving, given.dynamics.effort, 1.0 if row < sectors else -1.0, row % sectors)
        moving.rows[row] = ratio_margin(most, given.limit)


@kernel
def rms_effort_row(given: Loaded) -> None:
    find_effort(given)
    effort, steps = given.dynamics.effort, given.moving.steps
    squares = -(effort[0] ** 2 + effort[steps] ** 2) / 2
    for i in range(steps + 1):
        squares += effort[i] ** 2
    given.moving.rows[0] = ratio_margin(math.sqrt(squares / steps), given.limit)


@kernel
def pin_force_rows(given: Loaded) -> None:
    """For each pin, a row for each sector."""
    find_effort(given)
    resolve(given.model, given.dynamics)
    moving, values, sectors = given.moving, given.values, given.moving.sweep.sectors
    for pin, slot in enumerate(given.slots):
        for i in range(len(values)):
            values[i] = norm(get(given.dynamics.reactions, slot, i))
        for sector in range(sectors):
            most = largest(moving, values, 1.0, sector)
            moving.rows[pin * sectors + sector] = ratio_margin(most, given.limit)
