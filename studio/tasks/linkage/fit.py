"""A target, a plan and the limits as plain arrays, and the scratch arrays that kernels fill."""

import math
from typing import Any, NamedTuple

import numpy as np

from studio.arrays import Complexes, Floats, Ints
from studio.kinematics.planar.steps import CIRCLES, DRIVE, OPERATION

# What a reading measures. Its row is: kind, node, anchor, tail, head, offset variable or -1.
X, Y, ANGLE, TRAVEL, GROWTH = range(5)
# An untimed target is first matched to a polygon with at most this many sides.
MATCH_SIDES = 72


class Fit(NamedTuple):
    steps: Ints
    base: Complexes  # (node,): the drawing is base + x @ basis
    basis: Complexes  # (variable, node)
    gauges: Floats  # (gauge, 5): see `plan.Gauge`
    gauged: Complexes  # (gauge, variable): the basis of each one's node, before it acts
    box: Floats  # (3, variable): lower bounds, upper bounds and typical sizes
    readings: Ints  # (reading, 6)
    gains: Floats  # (reading, 2): the reading's sense, and its weight in the error
    wanted: Floats  # (reading, target)
    weights: Floats  # (target,)
    # (2, target), for a function of an angle: the nearest pose of the grid, and the turns before it
    stations: Ints
    first: int  # the target with the lowest input
    pairs: Ints  # (length, 2): nodes whose distance is limited
    cosine_limit: float
    ratio: float  # this and the next two are 0 for no limit
    shortest: float
    longest: float
    sectors: int  # each dyad's extremes are limited in this many parts of the range
    sweep: float  # the working range in degrees, signed; with a span variable, just its sign
    span: int  # the variable that holds the working range, or -1
    phase: int  # the variable that turns the crank from the drawing to the range's start, or -1
    periodic: bool
    refinements: int  # rounds that settle an untimed target's inputs; 0 if it is timed
    paired: bool  # every second error is taken relative to the one before: a slope


NO_ERRORS = np.empty((0, 0, 0))


class Work(NamedTuple):
    """One thread's scratch for one `Fit`."""

    drawn: Complexes
    grid: Floats  # a field over the working range
    cosines: Floats  # (dyad, pose) on the grid
    at: Floats  # a field over the targets
    unused: Floats  # cosines at the targets
    probe: Floats  # a field over the grid poses that hold the extremes
    force: Floats
    gradient: Floats
    errors: Floats  # (reading, target), weighted
    error_jacobian: Floats  # (variable, reading * target)
    margins: Floats
    margin_jacobian: Floats  # (margin, variable)
    peaks: Floats  # (transmission margin, 2): a grid index, and the shift from it to the extreme
    lengths: Floats
    inputs: Floats  # (5, target): untimed inputs, and the state of their search
    tangents: Floats  # (reading, target)
    curve: Floats  # (reading + 2, pose): readings on the grid, and two rows for matching
    trail: Ints  # (target, side)
    matrix: Floats  # the normal equations of a descent,
    factor: Floats  # their Cholesky factor,
    vectors: Floats  # and (3, variable): its gradient, step and candidate


def _aligned(*shape: int) -> Floats:
    """Zeros that start on a cache line, since a vector that straddles two is slow to store."""
    block = np.zeros(math.prod(shape) + 7)
    start = -block.ctypes.data % 64 // 8
    return block[start : start + math.prod(shape)].reshape(shape)


def allocate(fit: Fit, grid_drive: Complexes, target_drive: Complexes) -> Work:
    """Scratch for a fit, with the DRIVE node set on the grid and at the targets."""
    variables, nodes = fit.basis.shape
    readings, targets = fit.wanted.shape
    dyads = int(np.sum(fit.steps[:, OPERATION] >= CIRCLES))
    peaks = 2 * fit.sectors * dyads
    margins = peaks + len(fit.pairs) * (
        2 * bool(fit.ratio) + bool(fit.shortest) + bool(fit.longest)
    )
    widest = max(targets, 3 * peaks)
    work = Work(
        drawn=np.zeros(nodes, complex),
        grid=np.zeros((nodes, 2, len(grid_drive))),
        cosines=np.zeros((dyads, len(grid_drive))),
        at=_aligned(nodes, 2, targets),
        unused=_aligned(dyads, targets),
        probe=np.zeros((nodes, 2, 3 * peaks)),
        force=np.zeros((nodes, 2, widest)),
        gradient=np.zeros((nodes, 2, widest)),
        errors=_aligned(readings, targets),
        error_jacobian=np.zeros((variables, readings * targets)),
        margins=np.zeros(margins),
        margin_jacobian=np.zeros((margins, variables)),
        peaks=np.zeros((peaks, 2)),
        lengths=np.zeros(len(fit.pairs)),
        inputs=np.zeros((5, targets)),
        tangents=np.zeros((readings, targets)),
        curve=np.zeros((readings + 2, max(len(grid_drive), MATCH_SIDES + 1))),
        trail=np.zeros((targets if fit.refinements else 0, MATCH_SIDES), np.int64),
        matrix=np.zeros((variables, variables)),
        factor=np.zeros((variables, variables)),
        vectors=np.zeros((3, variables)),
    )
    work.grid[DRIVE] = grid_drive.real, grid_drive.imag
    work.at[DRIVE] = target_drive.real, target_drive.imag
    return work


def rebased(fit: Fit, basis: Complexes) -> dict[str, Any]:
    """The fields that give a fit its own copy of a basis, which kernels write to."""
    return {"basis": basis.copy(), "gauged": basis.T[fit.gauges[:, 0].astype(int)].copy()}
