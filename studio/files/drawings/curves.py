"""Exact lines, arcs, Béziers and B-splines, and the polylines that follow them.

A curve is transformed first and flattened afterwards, so a shear or a stretch costs no accuracy.
"""

import cmath
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Floats, Ints

SAG = 2e-4  # of a curve's size: how far its polyline may cut a bend
_PROBES = np.linspace(0, 1, 9)  # along each side of the polyline
_ROUNDS = 12


class Curve(NamedTuple):
    at: Callable[[Floats], Floats]  # (point, 3) for values of its parameter
    breaks: Floats  # the values between which it is smooth, from its start to its end
    is_straight: bool = False  # between its breaks


class Segment(NamedTuple):
    """A cubic Bézier curve, plus major cos θ + minor sin θ, where θ = angle + sweep t."""

    p0: complex
    p1: complex
    p2: complex
    p3: complex
    major: complex = 0j
    minor: complex = 0j
    angle: float = 0.0
    sweep: float = 0.0


def line(start: complex, end: complex) -> Segment:
    return Segment(start, start, end, end)


def arc(centre: complex, major: complex, minor: complex, angle: float, sweep: float) -> Segment:
    return Segment(centre, centre, centre, centre, major, minor, angle, sweep)


def bulged(start: complex, end: complex, bulge: float) -> Segment:
    """A circular arc. Its bulge is the tangent of a quarter of its sweep."""
    if abs(bulge) < 1e-8:
        return line(start, end)
    sweep = 4 * math.atan(bulge)
    radius = (end - start) / (cmath.rect(1, sweep) - 1)
    return arc(start - radius, radius, 1j * radius, 0.0, sweep)


def chain(segments: Sequence[Segment], height: float = 0.0) -> Curve:
    """Segments end to end, in a level plane."""
    table = np.array(segments, complex)

    def at(values: Floats) -> Floats:
        numbers = np.minimum(values.astype(int), len(table) - 1)
        p0, p1, p2, p3, major, minor, angle, sweep = table[numbers].T
        t, s = values - numbers, 1 - (values - numbers)
        theta = angle.real + sweep.real * t
        z = s * s * (s * p0 + 3 * t * p1) + t * t * (3 * s * p2 + t * p3)
        z += major * np.cos(theta) + minor * np.sin(theta)
        return np.column_stack([z.real, z.imag, np.full(len(z), height)])

    is_straight = all(segment == line(segment.p0, segment.p3) for segment in segments)
    return Curve(at, np.arange(len(table) + 1.0), is_straight)


def polyline(points: Floats) -> Curve:
    return Curve(lambda values: points[values.astype(int)], np.arange(float(len(points))), True)


def b_spline(controls: Floats, weights: Floats, knots: Floats, degree: int) -> Curve:
    """By de Boor's algorithm. It exists only from knot `degree` to knot `len(controls)`."""
    homogeneous = np.column_stack([controls * weights[:, None], weights])
    breaks = np.unique(knots[degree : len(controls) + 1])
    last = np.searchsorted(knots, breaks[-1]) - 1

    def at(values: Floats) -> Floats:
        span = np.minimum(np.searchsorted(knots, values, "right") - 1, last)
        points = [homogeneous[span - degree + j] for j in range(degree + 1)]
        for level in range(1, degree + 1):
            for j in range(degree, level - 1, -1):
                low, high = knots[span - degree + j], knots[span + 1 + j - level]
                share = ((values - low) / (high - low))[:, None]
                points[j] = (1 - share) * points[j - 1] + share * points[j]
        return np.asarray(points[-1][:, :3] / points[-1][:, 3:])

    return Curve(at, breaks, degree == 1)


def _divided(values: Floats, counts: Ints) -> Floats:
    """With each step split into its count of even steps."""
    places = np.append(0, np.cumsum(counts))
    return np.asarray(np.interp(np.arange(places[-1] + 1), places, values))


def flattened(curve: Curve, matrix: Floats) -> Floats:
    """(point, 3), once an affine `matrix` (4, 4) has moved it. Its extremes are among the points."""

    def at(values: Floats) -> Floats:
        return np.asarray(curve.at(values) @ matrix[:3, :3].T + matrix[:3, 3])

    values = curve.breaks
    if curve.is_straight:
        return at(values)
    for _ in range(_ROUNDS):
        probed = values[:-1, None] + np.diff(values)[:, None] * _PROBES
        points = at(probed.ravel())
        if not 0 < (size := float(np.linalg.norm(np.ptp(points, axis=0)))) < math.inf:
            return points
        # A side's sag falls with the square of its length.
        sags = _sags(points.reshape(*probed.shape, 3)) / (SAG * size)
        if sags.max() <= 1:
            break
        values = _divided(values, np.ceil(np.sqrt(np.maximum(sags, 1))).astype(np.int64))
    corners = at(values)
    for signed, reached in (points, corners.max(axis=0)), (-points, -corners.min(axis=0)):
        beyond = signed.max(axis=0) > reached + 1e-9 * size
        values = np.union1d(values, probed.ravel()[signed.argmax(axis=0)[beyond]])
    return at(values)


def _sags(points: Floats) -> Floats:
    """For (side, probe, 3): how far each side's probes are from the line between its ends."""
    arms = points - points[:, :1]
    chords = arms[:, -1:]
    along = np.sum(arms * chords, axis=2) / (np.sum(chords**2, axis=2) + 1e-300)
    return np.asarray(
        np.linalg.norm(arms - along.clip(0, 1)[..., None] * chords, axis=2).max(axis=1)
    )
