"""What tolerances and play do to the output, to first order, as rows of margins."""

import math
from dataclasses import dataclass

from studio.core.arrays import Floats, Ints
from studio.core.jit import kernel, subroutine
from studio.core.jit.struct import Struct
from studio.geometry.plane import TINY
from studio.kinematics.planar.dynamics.backlash import find_backlash
from studio.kinematics.planar.dynamics.influence import (
    Influence,
    exert,
    find_effects,
    find_variances,
)
from studio.kinematics.planar.dynamics.inverse import unload
from studio.tasks.linkage.evaluation.rates import RateSweep, largest, ratio_margin
from studio.tasks.linkage.evaluation.rules import highest


@dataclass(frozen=True, kw_only=True)
class Deviating(Struct):
    moving: RateSweep
    influence: Influence
    gains: Floats  # (reading, pose): the error's unit, for a length or a radian
    shares: Floats  # (pose,): the squares of the weights
    rates: Ints  # the poses whose effects count from those of the pose before
    slides: Floats  # (pose,): 1 where a change along the direction of travel is left out; or empty
    limit: float
    values: Floats  # (pose,)
    ways: Floats  # (way, reading): directions from which the farthest movement is sought
    work: Floats  # (3, 3, pose)


@subroutine
def _drop_along(effects: Floats, tangents: Floats, slides: Floats, work: Floats) -> None:
    """A change in the direction of travel does no harm to a target without timing."""
    shares, along = work[0], work[1]
    for i in range(len(shares)):
        shares[i] = TINY
    for tangent in tangents:
        for i in range(len(shares)):
            shares[i] += tangent[i] * tangent[i]
    for i in range(len(shares)):
        shares[i] = slides[i] / shares[i]
    for site in range(effects.shape[1]):
        for axis in range(2):
            for i in range(len(along)):
                along[i] = 0.0
            for c in range(len(effects)):
                for i in range(len(along)):
                    along[i] += effects[c, site, axis, i] * tangents[c, i] * shares[i]
            for c in range(len(effects)):
                for i in range(len(along)):
                    effects[c, site, axis, i] -= along[i] * tangents[c, i]


@kernel
def _find_effects(given: Deviating) -> None:
    influence, effects = given.influence, given.influence.effects
    for c in range(len(effects)):
        unload(influence.dynamics)
        exert(influence, c, given.gains[c])
        find_effects(influence, given.moving.drawn, c)
    for i in given.rates:
        for site in range(effects.shape[1]):
            for axis in range(2):
                effects[0, site, axis, i] -= effects[0, site, axis, i - 1]
    if len(given.slides):
        _drop_along(effects, influence.efforts, given.slides, given.work[0])


@kernel
def scatter_rows(given: Deviating) -> None:
    """Minus the weighted scatter: a row for each target, or else one whose square is their sum."""
    _find_effects(given)
    variances, shares, rows = given.values, given.shares, given.moving.rows
    find_variances(given.influence, variances)
    if len(rows) > 1:
        for i in range(len(rows)):
            rows[i] = -math.sqrt(shares[i] * variances[i]) - TINY
        return
    total = 0.0
    for i in range(len(variances)):
        total += shares[i] * variances[i]
    rows[0] = -math.sqrt(abs(total)) - TINY


@kernel
def sensitivity_rows(given: Deviating) -> None:
    """A row for each run of targets: the most that all the dimensions can add to the error there."""
    _find_effects(given)
    effects, values, squares = given.influence.effects, given.values, given.work[0, 0]
    for i in range(len(values)):
        values[i] = 0.0
    for site in range(effects.shape[1]):
        for axis in range(2):
            tolerance = given.influence.tolerances[site, axis]
            for i in range(len(values)):
                squares[i] = 0.0
            for c in range(len(effects)):
                for i in range(len(values)):
                    squares[i] += effects[c, site, axis, i] ** 2
            for i in range(len(values)):
                values[i] += tolerance * math.sqrt(given.shares[i] * squares[i])
    rows = given.moving.rows
    for row in range(len(rows)):
        own = values[row * len(values) // len(rows) : (row + 1) * len(values) // len(rows)]
        rows[row] = ratio_margin(highest(own, 1.0), given.limit)


@kernel
def backlash_rows(given: Deviating) -> None:
    """A row for each sector."""
    _find_effects(given)
    influence, moving = given.influence, given.moving
    find_backlash(influence.effects, influence.plays, given.ways, given.work, given.values)
    for row in range(len(moving.rows)):
        moving.rows[row] = ratio_margin(largest(moving, given.values, 1.0, row), given.limit)
