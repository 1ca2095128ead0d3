"""How far an output can move with the input held, when each pin goes to the worst side of its hole."""

import math
from itertools import product

import numpy as np

from studio.core.arrays import Floats
from studio.core.jit import inline, kernel, larger
from studio.geometry.plane import TINY

ROUNDS = 6  # that turn a direction towards the one in which the output moves farthest


def first_ways(readings: int) -> Floats:
    """The axes, and the diagonals between them. Opposite directions give the same movement."""
    diagonals = list(product([1.0], *[[1.0, -1.0]] * (readings - 1)))
    return np.unique([*np.eye(readings), *diagonals], axis=0)


@inline
def _push(effects: Floats, site: int, plays: Floats, work: Floats) -> None:
    """Add what one site does, when it goes to the side that moves the output most in a given way."""
    way, moved, x, y = work[0], work[1], work[2, 0], work[2, 1]
    for i in range(len(x)):
        x[i] = y[i] = 0.0
    for c in range(len(effects)):
        for i in range(len(x)):
            x[i] += plays[site, 0] * effects[c, site, 0, i] * way[c, i]
            y[i] += plays[site, 1] * effects[c, site, 1, i] * way[c, i]
    for i in range(len(x)):
        inverse = 1 / math.sqrt(x[i] * x[i] + y[i] * y[i] + TINY * TINY)
        x[i], y[i] = plays[site, 0] * inverse * x[i], plays[site, 1] * inverse * y[i]
    for c in range(len(effects)):
        for i in range(len(x)):
            moved[c, i] += effects[c, site, 0, i] * x[i] + effects[c, site, 1, i] * y[i]


@kernel
def find_backlash(
    effects: Floats, plays: Floats, ways: Floats, work: Floats, values: Floats
) -> None:
    """Fill `values` (pose,), from `effects` (reading, site, 2, pose) and `plays` (site, 2).

    A point can move in any direction, so the worst is sought from each of `ways`. `work` is (3, 3, pose).
    """
    way, moved, squares, readings = work[0], work[1], work[2, 2], len(effects)
    for i in range(len(values)):
        values[i] = 0.0
    for start in ways:
        for c in range(readings):
            for i in range(len(values)):
                moved[c, i] = start[c]
        for _ in range(ROUNDS if readings > 1 else 1):
            for c in range(readings):
                for i in range(len(values)):
                    way[c, i], moved[c, i] = moved[c, i], 0.0
            for site in range(len(plays)):
                if plays[site, 1]:
                    _push(effects, site, plays, work)
        for c in range(readings):
            for i in range(len(values)):
                squares[i] = moved[c, i] ** 2 + (squares[i] if c else 0.0)
        for i in range(len(values)):
            values[i] = larger(values[i], math.sqrt(squares[i]))


def backlash_of(effects: Floats, plays: Floats) -> Floats:
    values, work = np.empty(effects.shape[-1]), np.empty((3, 3, effects.shape[-1]))
    find_backlash(np.ascontiguousarray(effects), plays, first_ways(len(effects)), work, values)
    return values
