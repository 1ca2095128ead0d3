"""The output point's trace against the target line, between the targets too."""

import math
from dataclasses import dataclass

import numpy as np

from studio.core.arrays import Floats
from studio.core.jit import inline, kernel, subroutine
from studio.core.jit.struct import Struct
from studio.geometry.contact import between
from studio.geometry.plane import TINY, norm, put, times
from studio.geometry.polylines import as_rows, evenly, foot, nearest, point_of
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.rules import Block, Rule, Sweep, highest, is_wanted, seed_peak

# What the rows are. STRAY: for each part of the trace, 1 - its farthest / limit. SHAPE: 1 - shape / limit.
# SQUARES: a row for each point of either line, always below 0, whose squares add up to about shape / limit.
STRAY, SHAPE, SQUARES = range(3)
PARTS = 4  # to a sector


@dataclass(frozen=True)
class _Lines(Struct):
    kind: int
    limit: float
    soft: float  # for SQUARES, the distance under which a miss counts by its square
    node: int
    line: Floats  # (2, corner), as are the next two
    samples: Floats  # of the target line, evenly
    trace: Floats
    outward: Floats  # (2, point), from `nearest`: of the trace to the line
    back: Floats  # and of the samples to the trace
    shares: Floats  # each point's of the trace's length
    forces: Floats  # (2, point)


def trace_rule(configuration: Configuration, sweep: Sweep, kind: int, limit: float) -> Rule:
    target, layout, poses = configuration.target, configuration.layout, sweep.at.shape[2]
    poses = poses if kind == STRAY or poses < 100 else poses // 3 + 1
    count = [0, min(poses, 400), 64][kind]
    samples = evenly(target.line, (np.arange(count) + 0.5) / max(count, 1))
    assert layout.drawing.output and layout.drawing.output.point
    given = _Lines(
        kind,
        float(limit),
        2e-3 * target.size,
        layout.node(layout.drawing.output.point),
        as_rows(target.line),
        as_rows(samples),
        np.zeros((2, poses)),
        np.zeros((2, poses)),
        np.zeros((2, count)),
        np.zeros(poses),
        np.zeros((2, poses)),
    )
    rows, peaks = [(PARTS * sweep.sectors, 1), (1, poses), (poses + count, 1)][kind]
    return Rule(_measure, _adjoint, rows, given, peaks, follows_trace=True)


@inline
def _pose(sweep: Sweep, given: _Lines, point: float) -> float:
    """Where a point of the trace is in the sweep."""
    last = sweep.at.shape[2] - 1
    step = (sweep.extent[1] - sweep.extent[0]) * (last / (len(given.shares) - 1))
    return float(sweep.extent[0] * last + step * point)


@inline
def _eased(given: _Lines, square: float) -> float:
    return math.sqrt(square + given.soft**2) - given.soft


@subroutine
def _lay(given: _Lines, sweep: Sweep) -> float:
    """Fill `trace` and `shares`, and return the trace's length."""
    trace, shares, length = given.trace, given.shares, TINY
    for k in range(len(shares)):
        pose = _pose(sweep, given, k)
        middle = min(max(int(np.rint(pose)), 1), sweep.at.shape[2] - 2)
        place = between(sweep.at, given.node, middle, pose - middle)[0]
        trace[0, k], trace[1, k], shares[k] = place.real, place.imag, 0.0
        if k:
            side = norm(place - point_of(trace, k - 1))
            shares[k - 1], shares[k], length = shares[k - 1] + side / 2, side / 2, length + side
    for k in range(len(shares)):
        shares[k] /= length
    return length


@kernel
def _measure(block: Block[_Lines]) -> None:
    given, margins = block.given, block.margins
    block.worst[0] = _lay(given, block.sweep)
    nearest(given.trace, given.line, given.outward)
    nearest(given.samples, given.trace, given.back)
    outward, back, shares = given.outward[0], given.back[0], given.shares
    if given.kind == STRAY:
        for row in range(len(margins)):
            k, last = (
                row * (len(shares) - 1) // len(margins),
                (row + 1) * (len(shares) - 1) // len(margins),
            )
            square = highest(outward[k : last + 1], 1.0)
            while k < last and outward[k] != square:
                k += 1
            block.worst[row], margins[row] = k, 1 - math.sqrt(square) / given.limit
    elif given.kind == SHAPE:
        shape = 0.0
        for k in range(len(shares)):
            shape += shares[k] * math.sqrt(outward[k])
        for k in range(len(back)):
            shape += math.sqrt(back[k]) / len(back)
        margins[0] = 1 - shape / given.limit
    else:
        for k in range(len(shares)):
            margins[k] = -math.sqrt(shares[k] * _eased(given, outward[k]) / given.limit)
        for k in range(len(back)):
            margins[len(shares) + k] = -math.sqrt(
                _eased(given, back[k]) / (len(back) * given.limit)
            )


@subroutine
def _seed(block: Block[_Lines], row: int, point: float, force: complex) -> None:
    for k in seed_peak(block, row, _pose(block.sweep, block.given, point), 1.0):
        put(block.seeds.force, block.given.node, k, force)


@inline
def _away(given: _Lines, k: int) -> complex:
    """The unit vector from the line to a point of the trace."""
    apart = foot(given.line, int(given.outward[1, k]), point_of(given.trace, k))[0]
    return times(1 / norm(apart), apart)


@inline
def _add(rows: Floats, k: int, force: complex) -> None:
    rows[0, k] += force.real
    rows[1, k] += force.imag


@subroutine
def _shape_adjoint(block: Block[_Lines]) -> None:
    """A point's move changes its distance, and the lengths that weigh the distances."""
    given, mean = block.given, 0.0
    forces, outward, count = given.forces, given.outward[0], given.back.shape[1]
    for k in range(len(outward)):
        force = times(given.shares[k], _away(given, k))
        forces[0, k], forces[1, k] = force.real, force.imag
        mean += given.shares[k] * math.sqrt(outward[k])
    for k in range(len(outward) - 1):
        side = point_of(given.trace, k + 1) - point_of(given.trace, k)
        excess = (math.sqrt(outward[k]) + math.sqrt(outward[k + 1])) / 2 - mean
        force = times(excess / (block.worst[0] * norm(side)), side)
        _add(forces, k + 1, force)
        _add(forces, k, -force)
    for m in range(count):
        k = int(given.back[1, m])
        apart, share = foot(given.trace, k, point_of(given.samples, m))
        _add(forces, k, times((share - 1) / (count * norm(apart)), apart))
        _add(forces, k + 1, times(-share / (count * norm(apart)), apart))
    for k in range(len(outward)):
        _seed(block, 0, float(k), times(-1 / given.limit, point_of(forces, k)))


@kernel
def _adjoint(block: Block[_Lines]) -> None:
    given, points = block.given, len(block.given.shares)
    for row in range(len(block.margins)):
        if not is_wanted(block, row):
            continue
        if given.kind == SHAPE:
            _shape_adjoint(block)
        elif given.kind == STRAY:
            point = block.worst[row]
            _seed(block, row, point, times(-1 / given.limit, _away(given, int(point))))
        else:  # here the weights are taken as fixed
            if row < points:
                square, point, away = given.outward[0, row], float(row), _away(given, row)
            else:
                square, side = given.back[0, row - points], int(given.back[1, row - points])
                apart, share = foot(given.trace, side, point_of(given.samples, row - points))
                point, away = side + share, times(-1 / norm(apart), apart)
            eased = _eased(given, square) + TINY
            slope = block.margins[row] * math.sqrt(square) / (2 * eased * (eased + given.soft))
            _seed(block, row, point, times(slope, away))
