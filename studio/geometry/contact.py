"""The signed distance between two convex pieces at one pose, which may lie between those of a field."""

import math

import numpy as np

from studio.core.arrays import Complexes, Floats
from studio.core.jit import inline, subroutine
from studio.geometry.pieces import FIXED, RING, WALL, Gaps
from studio.geometry.plane import TINY, cross, dot, get, left, norm, times

# The distance, the direction that parts them, a corner of one piece, and the place that it is
# nearest to on the other: the two corners of an edge, and the share of the way between them.
Contact = tuple[float, complex, int, int, int, float]


@inline
def between(at: Floats, node: int, middle: int, s: float) -> tuple[complex, complex]:
    """A node's place and its rate, from a parabola through three poses."""
    before, now, after = get(at, node, middle - 1), get(at, node, middle), get(at, node, middle + 1)
    slope, bend = times(0.5, after - before), times(s, after + before - now - now)
    return now + times(s, slope + times(0.5, bend)), slope + bend


@subroutine
def _move(gaps: Gaps, at: Floats, piece: int, pose: float) -> None:
    frames, first = gaps.frames, gaps.pieces[piece, 0]
    middle = min(max(int(np.rint(pose)), 1), at.shape[2] - 2)
    for c in range(first, first if frames[first, 0] == FIXED else gaps.pieces[piece, 1]):
        place, rate = between(at, frames[c, 0], middle, pose - middle)
        if frames[c, 1] != frames[c, 2]:
            tail, tail_rate = between(at, frames[c, 1], middle, pose - middle)
            head, head_rate = between(at, frames[c, 2], middle, pose - middle)
            inverse = 1 / norm(head - tail)
            arm = gaps.arms[c] * times(inverse, head - tail)
            place += arm
            rate += times(cross(head - tail, head_rate - tail_rate) * inverse**2, left(arm))
        gaps.placed[c], gaps.rates[c] = place, rate


@inline
def _nearest(z: Complexes, edges: tuple[int, int], corners: tuple[int, int]) -> Contact:
    """Of one piece's corners to the other's edges."""
    (first, end), least = edges, math.inf
    found = 0j, first, first, first, 0.0
    for i in range(first, end if end - first > 2 else first + 1):
        j = i + 1 if i + 1 < end else first
        edge = z[j] - z[i]
        inverse = 1 / (dot(edge, edge) + TINY)
        for k in range(corners[0], corners[1]):
            share = min(max(dot(z[k] - z[i], edge) * inverse, 0.0), 1.0)
            apart = z[k] - z[i] - times(share, edge)
            if dot(apart, apart) < least:
                least, found = dot(apart, apart), (apart, k, i, j, share)
    distance = math.sqrt(least) + TINY
    return distance, times(1 / distance, found[0]), found[1], found[2], found[3], found[4]


@inline
def _shallowest(z: Complexes, edges: tuple[int, int], corners: tuple[int, int]) -> Contact:
    """The edge past which the other piece stands farthest out. Any that it clears will do."""
    first, end = edges
    found = -math.inf, 0j, first, first, first, 0.0
    is_clockwise = end - first > 2 and cross(z[first + 1] - z[first], z[first + 2] - z[first]) < 0
    for i in range(first, end if end - first > 1 else first):
        j = i + 1 if i + 1 < end else first
        edge = z[j] - z[i]
        inverse = 1 / norm(edge)
        outward, height, lowest = (
            times(inverse if is_clockwise else -inverse, left(edge)),
            math.inf,
            i,
        )
        for k in range(corners[0], corners[1]):
            if dot(outward, z[k] - z[i]) < height:
                height, lowest = dot(outward, z[k] - z[i]), k
        if height > found[0] and edge != 0:
            found = height, outward, lowest, i, j, dot(z[lowest] - z[i], edge) * inverse**2
            if height >= 0:
                break
    return found


@subroutine
def contact(gaps: Gaps, at: Floats, pair: int, pose: float) -> Contact:
    """Of the pieces' cores, before they are grown. Below zero, it is the least move that parts them."""
    a, b = gaps.pairs[pair, 0], gaps.pairs[pair, 1]
    _move(gaps, at, a, pose)
    _move(gaps, at, b, pose)
    z, kind = gaps.placed, gaps.pieces[b, 2]
    one, other = (gaps.pieces[a, 0], gaps.pieces[a, 1]), (gaps.pieces[b, 0], gaps.pieces[b, 1])
    k, i = one[0], other[0]
    if kind == WALL:
        inward = times(1 / norm(z[i + 1] - z[i]), left(z[i + 1] - z[i]))
        return dot(inward, z[k] - z[i]), inward, k, i, i, 0.0
    if kind == RING:
        distance = norm(z[k] - z[i])
        return -distance, times(1 / distance, z[i] - z[k]), k, i, i, 0.0
    near = _nearest(z, other, one)
    if one[1] - k > 1:
        back = _nearest(z, one, other)
        near = back if back[0] < near[0] else near
    if one[1] - k + other[1] - i < 4:  # a point can't be inside a line
        return near
    deep, back = _shallowest(z, other, one), _shallowest(z, one, other)
    deep = back if back[0] > deep[0] else deep
    # Two lines in line seem to touch, however far apart they are.
    return deep if -math.inf < deep[0] < -1e-9 * near[0] else near
