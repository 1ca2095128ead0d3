"""One thread's arrays for measuring one configuration, grouped by what they mean."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit.struct import Struct
from studio.kinematics.planar.solving.group_solver import GroupSolver
from studio.tasks.linkage.evaluation.rules import AdjointSeeds, Block, Rule, Sweep
from studio.tasks.linkage.evaluation.wanted import Timing, Wanted
from studio.tasks.linkage.layouts.construction import Constructions

# An untimed target is first matched to a polygon with at most this many sides.
MATCH_SIDES = 72
# Columns of `Margins.blocks`: the addresses of a rule's two kernels and its block, and its last row.
MEASURE, ADJOINT, BLOCK, END = range(4)


@dataclass(frozen=True, kw_only=True)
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


@dataclass(frozen=True, kw_only=True)
class Errors(Struct):
    values: Floats  # (reading, target), weighted
    jacobian: Floats  # (variable, reading * target)
    at: Floats  # a field over the targets, as are the next two
    force: Floats
    gradient: Floats
    cosines: Floats
    curve: Floats  # (reading + 2, pose): readings on the sweep, and two rows for matching


@dataclass(frozen=True, kw_only=True)
class Margins(Struct):
    values: Floats
    jacobian: Floats  # (margin, variable)
    blocks: Ints  # (rule, 4)
    penalised: int  # the rows after these are no margins, but residuals to fit
    linearised: Ints  # (1,): the rules whose Jacobians are renewed; the others' stay as they are
    seeds: AdjointSeeds


@dataclass(frozen=True, kw_only=True)
class Way(Struct):
    """The poses from the drawing to the working range, along which Assur groups are followed."""

    at: Floats  # a field
    cosines: Floats
    slides: Ints  # (input,): 1 if it is linear


# Rows of `State.kernels`, the addresses of the kernels that others call.
PLACE, MEASURE_ERRORS, LINEARISE_MARGINS, LINEARISE_ERRORS, MATCH, SLIDE = range(6)
FOLLOW_SWEEP, FOLLOW_TARGETS, MARGINS_ADJOINT, ERRORS_ADJOINT = range(6, 10)
DIFFERENTIATE_TARGETS, KERNELS = 10, 11


@dataclass(frozen=True, kw_only=True)
class State(Struct):
    variables: Variables
    sweep: Sweep
    wanted: Wanted
    errors: Errors
    timing: Timing
    margins: Margins
    solver: GroupSolver
    way: Way
    kernels: Ints


def aligned(*shape: int) -> Floats:
    """Zeros that start on a cache line, since a vector that straddles two is slow to store."""
    block = np.zeros(math.prod(shape) + 7)
    start = -block.__array_interface__["data"][0] % 64 // 8
    return block[start : start + math.prod(shape)].reshape(shape)


def margins_of(
    rules: Sequence[Rule], sweep: Sweep, basis: Complexes
) -> tuple[Margins, list[Block[Any]]]:
    """The arrays of all the rules together, and each rule's part of them."""
    rows = sum(rule.rows for rule in rules)
    width = sum(3 * rule.rows * rule.peaks for rule in rules)
    at, force, gradient = np.empty((3, len(sweep.drawn), 2, width))
    seeds = AdjointSeeds(
        at=at,
        force=force,
        gradient=gradient,
        rows=np.empty(width, np.int64),
        poses=np.empty(width, np.int64),
        weights=np.empty(width),
        count=np.zeros(1, np.int64),
        below=np.zeros(1),
        basis=basis,
    )
    values, worst = np.zeros((2, rows))
    jacobian = np.empty((rows, len(basis)))
    table = np.zeros((len(rules), 4), np.int64)
    blocks, first = [], 0
    for rule, entry in zip(rules, table, strict=True):
        own = slice(first, first + rule.rows)
        blocks.append(
            Block(sweep, rule.given, values[own], worst[own], first, jacobian[own], seeds)
        )
        entry[BLOCK:] = blocks[-1].pointer, own.stop
        first = own.stop
    penalised = sum(rule.rows for rule in rules if not rule.is_fitted)
    margins = Margins(
        values=values,
        jacobian=jacobian,
        blocks=table,
        penalised=penalised,
        linearised=np.array([len(rules)]),
        seeds=seeds,
    )
    return margins, blocks
