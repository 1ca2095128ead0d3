"""The area, the centroid and the polar moment of a plate."""

import math

from studio.core.arrays import Complexes, Ints
from studio.core.jit import inline, kernel
from studio.geometry.plane import TINY, argument, cross, direction, dot, left, norm, times

CHORDS = 32  # for each round corner


@inline
def _next(points: Complexes, corners: Ints, here: complex) -> complex:
    """The hull's next corner, counter-clockwise."""
    ahead = here
    for k in corners:
        side, other = ahead - here, points[k] - here
        bend = cross(side, other) / (norm(side) * norm(other))
        if bend < -1e-12 or (bend <= 1e-12 and dot(other, other) > dot(side, side)):
            ahead = points[k]
    return ahead


@kernel
def moments(points: Complexes, corners: Ints, radius: float) -> tuple[float, complex, float]:
    """Of the hull of some points, grown by a radius. The polar moment is about the centroid."""
    start = points[corners[0]]
    for k in corners:
        if (points[k].real, points[k].imag) < (start.real, start.imag):
            start = points[k]
    here = _next(points, corners, start)
    if here == start:
        return math.pi * radius**2, start, math.pi * radius**4 / 2
    first, outward = here, left(times(radius / norm(here - start), start - here))
    area, weighted, polar, before = 0.0, 0j, 0.0, outward
    for _ in range(len(corners)):
        ahead = _next(points, corners, here)
        leaving = left(times(radius / norm(ahead - here), here - ahead))
        turn = direction(abs(argument(leaving * outward.conjugate())) / CHORDS)
        for chord in range(CHORDS + 1):  # and then the side
            outward = outward * turn if chord < CHORDS else leaving
            after = (here if chord < CHORDS else ahead) - first + outward
            fan = cross(before, after) / 2
            area, weighted = area + fan, weighted + times(fan / 3, before + after)
            polar += fan * (dot(before, before) + dot(before, after) + dot(after, after)) / 6
            before = after
        here = ahead
        if here == first:
            break
    centre = times(1 / (area + TINY), weighted)
    return area, first + centre, polar - area * dot(centre, centre)
