"""One thread's arrays for measuring one configuration, grouped by what they mean."""

import math
from dataclasses import dataclass

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit.struct import Struct
from studio.tasks.linkage.evaluation.rules import AdjointSeeds, Sweep
from studio.tasks.linkage.layouts.construction import Constructions

# What a reading measures. Its row is: kind, node, anchor, tail, head, offset variable or -1.
X, Y, ANGLE, TRAVEL, GROWTH = range(5)
# An untimed target is first matched to a polygon with at most this many sides.
MATCH_SIDES = 72
# Columns of `Margins.blocks`: the addresses of a rule's two kernels and its block, and its last row.
MEASURE, ADJOINT, BLOCK, END = range(4)


@dataclass(frozen=True)
class Variables(Struct):
    """The drawing is base + x @ basis, and then its constructions act."""

    x: Floats
    box: Floats  # (3, variable): lower bounds, upper bounds and typical sizes
    base: Complexes  # (node,)
    basis: Complexes  # (variable, node)
    constructions: Constructions
    phase: int  # the variable that turns the crank from the drawing to the range's start, or -1
    span: int  # the variable that holds the working range, or -1
    turn: float  # the working range in degrees, signed; with a span variable, just its sign
    travel_unit: float  # see `Plan`


@dataclass(frozen=True)
class Wanted(Struct):
    readings: Ints  # (reading, 6)
    gains: Floats  # (reading, 2): the reading's sense, and its weight in the error
    values: Floats  # (reading, target)
    weights: Floats  # (target,)
    stations: Ints  # (2, target), where turns count: the nearest pose of the sweep, and the laps before it
    first: int  # the target from which turns are counted
    relative: Ints  # the errors that are taken relative to the one before: slopes


@dataclass(frozen=True)
class Errors(Struct):
    values: Floats  # (reading, target), weighted
    jacobian: Floats  # (variable, reading * target)
    at: Floats  # a field over the targets, as are the next two
    force: Floats
    gradient: Floats
    cosines: Floats
    curve: Floats  # (reading + 2, pose): readings on the sweep, and two rows for matching


@dataclass(frozen=True)
class Timing(Struct):
    """The search for an untimed target's inputs."""

    refinements: int  # rounds that settle them; 0 if it is timed
    fills_range: bool  # the last target is at the range's end
    cuts_trace: bool  # the trace ends at the last target, so that is matched before the margins
    inputs: Floats  # (5, target): the inputs, and the state of their search
    tangents: Floats  # (reading, target)
    trail: Ints  # (target, side)


@dataclass(frozen=True)
class Margins(Struct):
    values: Floats
    jacobian: Floats  # (margin, variable)
    blocks: Ints  # (rule, 4)
    seeds: AdjointSeeds


# Rows of `State.kernels`, the addresses of the kernels that others call.
PLACE, MEASURE_ERRORS, LINEARISE_MARGINS, LINEARISE_ERRORS, MATCH, SLIDE = range(6)
FOLLOW_SWEEP, FOLLOW_TARGETS, MARGINS_ADJOINT, ERRORS_ADJOINT, KERNELS = range(6, 11)


@dataclass(frozen=True)
class State(Struct):
    variables: Variables
    sweep: Sweep
    wanted: Wanted
    errors: Errors
    timing: Timing
    margins: Margins
    kernels: Ints


def aligned(*shape: int) -> Floats:
    """Zeros that start on a cache line, since a vector that straddles two is slow to store."""
    block = np.zeros(math.prod(shape) + 7)
    start = -block.__array_interface__["data"][0] % 64 // 8
    return block[start : start + math.prod(shape)].reshape(shape)
