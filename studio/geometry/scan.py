"""The signed distances of two convex pieces at many poses at once, to show where `contact` should look."""

import math

from studio.core.arrays import Floats
from studio.core.jit import inline, smaller, subroutine
from studio.core.jit.declarations import larger
from studio.geometry.pieces import FIXED, RING, WALL, Gaps
from studio.geometry.plane import TINY, cross, dot, get, norm, put, times

# Rows of `Gaps.work`. The distances end up in the first.
SQUARES, HEIGHTS, DEPTHS = range(3)
HUGE = 1e300


@inline
def heading(gaps: Gaps, at: Floats, corner: int, pose: int) -> complex:
    w = get(at, gaps.frames[corner, 2], pose) - get(at, gaps.frames[corner, 1], pose)
    return times(1 / norm(w), w)


@subroutine
def _fit_slot(gaps: Gaps, at: Floats, c: int) -> None:
    sign, most = math.copysign(1.0, gaps.rest[c].real), -math.inf
    for i in range(at.shape[2]):
        moved = get(at, gaps.frames[c, 3], i) - get(at, gaps.frames[c, 0], i)
        travel = sign * dot(moved, heading(gaps, at, c, i))
        if travel > most:
            most, gaps.farthest[c] = travel, i
    gaps.arms[c] = gaps.rest[c] + sign * most


@subroutine
def lay(gaps: Gaps, at: Floats) -> None:
    """Place the moving corners, and box each piece."""
    laid, boxes, done = gaps.laid, gaps.boxes, 0
    for c in range(len(gaps.rows)):
        if gaps.frames[c, 3] != FIXED:
            _fit_slot(gaps, at, c)
        if gaps.rows[c] == done:
            for i in range(laid.shape[2]):
                pose = min(i * gaps.stride, at.shape[2] - 1)
                arm = gaps.arms[c] * heading(gaps, at, c, pose) if gaps.arms[c] != 0 else 0j
                put(laid, done, i, get(at, gaps.frames[c, 0], pose) + arm)
            done += 1
    for piece in range(len(boxes)):
        for axis in range(2):
            low, high = HUGE, -HUGE
            for c in range(gaps.pieces[piece, 0], gaps.pieces[piece, 1]):
                if gaps.rows[c] == FIXED:
                    value = gaps.arms[c].imag if axis else gaps.arms[c].real
                    low, high = min(low, value), max(high, value)
                else:
                    values = laid[gaps.rows[c], axis]
                    for i in range(len(values)):
                        low, high = smaller(low, values[i]), larger(high, values[i])
            boxes[piece, 0, axis], boxes[piece, 1, axis] = low, high


@inline
def boxes_apart(gaps: Gaps, pair: int) -> float:
    """No more than the pieces' cores are, even between poses."""
    a, b, boxes = gaps.pairs[pair, 0], gaps.pairs[pair, 1], gaps.boxes
    apart, spans = -HUGE, 0.0
    for axis in range(2):
        apart = max(
            apart, boxes[a, 0, axis] - boxes[b, 1, axis], boxes[b, 0, axis] - boxes[a, 1, axis]
        )
        for piece in a, b:
            spans += (boxes[piece, 1, axis] - boxes[piece, 0, axis]) * (
                gaps.rows[gaps.pieces[piece, 0]] != FIXED
            )
    return float(apart - 0.01 * spans) if gaps.pieces[b, 2] < WALL else -HUGE


@inline
def _row(gaps: Gaps, corner: int, spare: int) -> int:
    if gaps.rows[corner] != FIXED:
        return int(gaps.rows[corner])
    row, place = len(gaps.laid) - spare, gaps.arms[corner]
    for i in range(gaps.laid.shape[2]):
        put(gaps.laid, row, i, place)
    return row


@inline
def _first(gaps: Gaps, corner: int) -> complex:
    return gaps.arms[corner] if gaps.rows[corner] == FIXED else get(gaps.laid, gaps.rows[corner], 0)


@subroutine
def _against_edges(gaps: Gaps, piece: int, other: int, has_depth: bool) -> None:
    """Another piece's corners. An edge is as long in every pose."""
    laid, first, end = gaps.laid, gaps.pieces[piece, 0], gaps.pieces[piece, 1]
    squares, heights, depths = gaps.work[SQUARES], gaps.work[HEIGHTS], gaps.work[DEPTHS]
    start, sense = _first(gaps, first), 1.0
    if end - first > 2:
        sense = math.copysign(
            1.0, cross(_first(gaps, first + 1) - start, _first(gaps, first + 2) - start)
        )
    for c in range(first, end if has_depth else first + 1):
        tail, head = _row(gaps, c, 1), _row(gaps, c + 1 if c + 1 < end else first, 2)
        inverse = 1 / (norm(get(laid, head, 0) - get(laid, tail, 0)) + 1e-100)
        for k in range(gaps.pieces[other, 0], gaps.pieces[other, 1]):
            corner, floor = _row(gaps, k, 3), HUGE if k == gaps.pieces[other, 0] else -HUGE
            for i in range(len(squares)):
                edge, arm = (
                    get(laid, head, i) - get(laid, tail, i),
                    get(laid, corner, i) - get(laid, tail, i),
                )
                apart = arm - times(smaller(larger(dot(arm, edge) * inverse**2, 0.0), 1.0), edge)
                squares[i] = smaller(squares[i], dot(apart, apart))
                heights[i] = smaller(larger(heights[i], floor), sense * inverse * cross(arm, edge))
        for i in range(len(depths) if has_depth else 0):
            depths[i] = larger(depths[i], heights[i])


@subroutine
def scan(gaps: Gaps, pair: int) -> None:
    """After `lay`: the distances of a pair's cores."""
    a, b = gaps.pairs[pair, 0], gaps.pairs[pair, 1]
    values, depths, laid = gaps.work[SQUARES], gaps.work[DEPTHS], gaps.laid
    first, row = gaps.pieces[b, 0], gaps.rows[gaps.pieces[a, 0]]
    if gaps.pieces[b, 2] == WALL:
        start, side = gaps.arms[first], gaps.arms[first + 1] - gaps.arms[first]
        side = times(1 / norm(side), side)
        for i in range(len(values)):
            values[i] = cross(side, get(laid, row, i) - start)
    elif gaps.pieces[b, 2] == RING:
        centre = gaps.arms[first]
        for i in range(len(values)):
            values[i] = -norm(get(laid, row, i) - centre)
    else:
        ones, others = gaps.pieces[a, 1] - gaps.pieces[a, 0], gaps.pieces[b, 1] - first
        has_depth = ones + others > 3
        for i in range(len(values)):
            values[i], depths[i] = HUGE, -HUGE if has_depth else 0.0
        if others > 1 or ones == 1:
            _against_edges(gaps, b, a, has_depth)
        if ones > 1:
            _against_edges(gaps, a, b, has_depth)
        for i in range(len(values)):
            distance = math.sqrt(values[i]) + TINY
            values[i] = depths[i] if depths[i] < -1e-9 * distance else distance
