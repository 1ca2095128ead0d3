"""Lines through points in order: their even samples, and distances from them."""

import numpy as np

from studio.core.arrays import Complexes, Floats
from studio.core.jit import inline, kernel, smaller
from studio.core.jit.declarations import larger
from studio.geometry.plane import TINY, dot, times


def evenly(line: Complexes, shares: Floats) -> Complexes:
    """The points at these shares of its length."""
    reach = np.append(0, np.cumsum(abs(np.diff(line))))
    return np.asarray(np.interp(shares * reach[-1], reach, line))


def divided(line: Complexes, longest: float) -> Complexes:
    """With points added, so that no side is longer."""
    counts = np.maximum(np.ceil(abs(np.diff(line)) / longest - 1e-9), 1).astype(int)
    sides = zip(line, line[1:], counts, strict=False)
    return np.concatenate([*(np.linspace(a, b, n, endpoint=False) for a, b, n in sides), line[-1:]])


def returns_to_start(points: Complexes) -> bool:
    """Whether its ends meet, or are about as close as neighbours are."""
    steps = abs(np.diff(points, append=points[:1]))
    return len(points) > 3 and bool(steps[-1] <= steps[:-1].max() * 1.2)


def to_sides(points: Complexes, line: Complexes) -> Floats:
    """(point, side): distances."""
    sides, arms = np.diff(line), points[:, None] - line[:-1]
    along = np.clip((arms * sides.conj()).real / (abs(sides) ** 2 + TINY), 0, 1)
    return np.asarray(abs(arms - along * sides))


def simplified(line: Complexes, tolerance: float, most: int) -> Complexes:
    """The corners that keep it within a tolerance, the weightiest first (Douglas and Peucker)."""

    def farthest(first: int, last: int) -> tuple[float, int, int, int]:
        gaps = to_sides(line[first : last + 1], line[[first, last]])
        return float(gaps.max()), first, first + int(gaps.argmax()), last

    spans = [farthest(0, len(line) - 1)]
    while (worst := max(spans))[0] > tolerance and len(spans) < most:
        spans.remove(worst)
        spans += [farthest(worst[1], worst[2]), farthest(worst[2], worst[3])]
    return np.asarray(line[[*sorted(span[1] for span in spans), -1]])


def distances(points: Complexes, line: Complexes) -> Floats:
    """From each point to the line. Unlike `nearest`, it has nothing to compile."""
    parts = (line[first : first + 65] for first in range(0, len(line) - 1, 64))
    return np.asarray(np.min([to_sides(points, part).min(axis=1) for part in parts], axis=0))


def as_rows(points: Complexes) -> Floats:
    """(2, point), as the kernels take them."""
    return np.array([points.real, points.imag])


@inline
def point_of(rows: Floats, k: int) -> complex:
    return complex(rows[0, k], rows[1, k])


@inline
def foot(line: Floats, side: int, point: complex) -> tuple[complex, float]:
    """The way to a point from its nearest place on one side, and how far along the side that is."""
    start = point_of(line, side)
    edge = point_of(line, side + 1) - start
    share = min(max(dot(point - start, edge) / (dot(edge, edge) + TINY), 0.0), 1.0)
    return point - start - times(share, edge), share


@kernel
def nearest(points: Floats, line: Floats, found: Floats) -> None:
    """Fill `found` (2, point): the squared distance to the line, and the side that is nearest."""
    xs, ys, squares, sides = points[0], points[1], found[0], found[1]
    for i in range(len(xs)):
        squares[i] = 1e300
    for side in range(line.shape[1] - 1):
        start = point_of(line, side)
        edge = point_of(line, side + 1) - start
        along = times(1 / (dot(edge, edge) + TINY), edge)
        for i in range(len(xs)):
            arm = complex(xs[i], ys[i]) - start
            apart = arm - times(smaller(larger(dot(arm, along), 0.0), 1.0), edge)
            square, least = dot(apart, apart), squares[i]
            sides[i] += (square < least) * (side - sides[i])
            squares[i] = smaller(square, least)
